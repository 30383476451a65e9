"""The dialogs that bring other programs' files into the model."""
