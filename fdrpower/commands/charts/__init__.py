"""What --plot shows for each command, as panels for fdrpower.output.plot to draw."""
