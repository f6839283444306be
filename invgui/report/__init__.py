"""The PDF report: `findings` works out what it says, and `pdf` writes it."""
