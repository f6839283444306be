"""The pages for a whole catalogue: its table, sales history, back-test, orders and exports."""
