"""Which observations exist: from files, folders and archives to passes and observations."""
