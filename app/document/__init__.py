"""The model that is being edited: its history, its file and its backups."""
