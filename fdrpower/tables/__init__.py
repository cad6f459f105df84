"""The one reader of tables: p-values, effects and jobs all come through it."""
