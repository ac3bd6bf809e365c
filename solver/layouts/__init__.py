"""Problems laid out in arrays, as kernels read them."""
