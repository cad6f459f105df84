"""The exact joint law of (rejections, true rejections, true effects). docs/methods.md derives it."""
