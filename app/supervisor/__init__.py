"""`innsat serve`: the processes of a whole service, and the folder and socket that they use."""
