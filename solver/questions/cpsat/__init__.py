"""The oracle for models that asks CP-SAT, which is slower to ask than CaDiCaL but can count."""
