"""The stages of ``build_catalog.py``. Each has a function ``run``, which stores its gains."""
