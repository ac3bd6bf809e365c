"""OPB and WBO, the files of the Pseudo-Boolean Competition. They are read as Boolean models."""
