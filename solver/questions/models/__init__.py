"""The oracle for models, which shares the calls between CaDiCaL, CP-SAT and local search."""
