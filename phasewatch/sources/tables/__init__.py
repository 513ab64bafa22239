"""Users' own tables: bytes -> columns of text -> roles -> one series."""
