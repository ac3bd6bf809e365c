"""Engines that can prove something: clause learning, cores and Gaussian elimination."""
