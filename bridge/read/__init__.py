"""From files, folders and archives to components."""
