"""One module for each file format. ``corefsys.data.files`` chooses among them."""
