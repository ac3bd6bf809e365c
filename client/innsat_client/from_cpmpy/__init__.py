"""CPMpy models as the service's own. This is imported only when the client is given one."""

from innsat_client.from_cpmpy.document import to_document
from innsat_client.from_cpmpy.values import set_values, variable_names

__all__ = ["set_values", "to_document", "variable_names"]
