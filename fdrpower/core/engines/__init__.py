"""From a study to the law of its outcome."""
