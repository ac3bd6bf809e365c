"""The building blocks of compiled code: decorators, their cache, containers and vectors."""
