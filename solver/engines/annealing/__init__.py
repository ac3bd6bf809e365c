"""`inn` and `ann`: mean-field annealing, on binary neurons and on many-valued (Potts) ones."""
