"""The web page: static files that use nothing but the public API. static/js/main.js starts it."""

from app.web.page import install

__all__ = ["install"]
