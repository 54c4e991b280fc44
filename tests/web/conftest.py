from tests.conftest import Visitor, visitor

__all__ = ["Visitor", "visitor"]
