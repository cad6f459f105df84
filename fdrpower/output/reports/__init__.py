"""What each family of commands shows a reader: a module here has `report(result) -> Report`."""
