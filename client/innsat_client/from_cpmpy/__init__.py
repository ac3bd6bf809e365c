"""CPMpy models as the service's own. This is imported only in a program that uses CPMpy."""

from innsat_client.from_cpmpy.document import to_document
from innsat_client.from_cpmpy.parameters import by_name, to_request
from innsat_client.from_cpmpy.values import set_values

__all__ = ["by_name", "set_values", "to_document", "to_request"]
