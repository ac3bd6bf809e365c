"""The code for the machine, which has a stack of values and a row of cells that hold values.

An instruction is four numbers: what to do, two arguments, and the token that it comes from.
Jumps count in numbers, from the start of their own instruction.
"""

WIDTH = 4

LOAD = 0  # Push cell a.
COPY = 1  # Push the value that lies a deep.
SLIDE = 2  # Remove the a values under the top one.
JUMP = 3

# A loop has two cells, for what it goes through and for how far it has come.
ITERATE = 4  # Start loop a. It runs in full for each turn of loop b, if that is not 0.
NEXT = 5  # Push the next item of loop a, or jump by b.
STORE = 6  # Pop into cell a.
UNPACK = 7  # Replace a list by its a items, with the first on top.
FORGET = 8  # Empty cell a.
FILTER = 9  # Pop, and jump by a if that is false.
MARK = 10  # Note the height of the stack in cell a.
COLLECT = 11  # Make a list of all that was pushed since then.
LIST = 12  # Make a list of the top a values.
RECLAIM = 13  # Free the lists that were made since loop a started.

# These pass over what the data has made needless, so that `d > 0 and x[d - 1]` is no error.
SETTLE = 14  # If the top is the constant truth in b's lowest bit, drop b // 2 more and jump by a.
THEN = 15  # If the top is false, push a blank and jump by a.
ELSE = 16  # If the value under the top is true, push a blank and jump by a.

APPLY = 17  # Apply the operator b to the top a values.
LABEL = 18  # Add cell a, of loop b, to the name of the next constraint.
REQUIRE = 19  # Pop a hard constraint, which was written at place a.
PREFER = 20  # Pop a weight and a soft constraint. If b, that is the amount by which it is missed.
MINIMISE = 21  # Pop the objective, which is multiplied by b.

(
    EQUAL,
    UNEQUAL,
    AT_MOST,
    BELOW,
    AT_LEAST,
    ABOVE,
    IN,
    NOT_IN,
    SUBSCRIPT,
    CHOOSE,
    NOT,
    NEGATE,
    ADD,
    MULTIPLY,
    FLOOR,
    MODULO,
    ABS,
    LEN,
    RANGE,
    NO_OVERLAP,
    CUMULATIVE,
    ALLOWED,
    FORBIDDEN,
    # These take one list, or else its items.
    AND,
    OR,
    XOR,
    SUM,
    MIN,
    MAX,
    ALL_DIFFERENT,
    CIRCUIT,
) = range(31)
OF_LIST, MISSED = (
    32,
    64,
)  # Added to an operator: it is given the list, or says by how much it fails.

COMPARISONS = {
    "==": EQUAL,
    "!=": UNEQUAL,
    "<=": AT_MOST,
    "<": BELOW,
    ">=": AT_LEAST,
    ">": ABOVE,
    "in": IN,
    "not": NOT_IN,
}
OF_ITEMS = {
    "sum": SUM,
    "min": MIN,
    "max": MAX,
    "any": OR,
    "all": AND,
    "xor": XOR,
    "all_different": ALL_DIFFERENT,
    "circuit": CIRCUIT,
}
# Each with the numbers of arguments that it takes, and those in words.
FUNCTIONS = {
    "abs": (ABS, (1,), "one number"),
    "len": (LEN, (1,), "one list"),
    "range": (RANGE, (1, 2, 3), "an end, or a start, an end and perhaps a step"),
    "no_overlap": (NO_OVERLAP, (2, 3), "starts, lengths, and perhaps which tasks are present"),
    "cumulative": (
        CUMULATIVE,
        (4, 5),
        "starts, lengths, demands, a capacity, and perhaps which tasks are present",
    ),
}
