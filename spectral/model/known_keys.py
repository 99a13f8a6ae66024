"""Lets code that covers only part of a case refuse the keys that it would otherwise ignore."""

from collections.abc import Collection

from spectral.model.table import Table


def keys_beyond(table: Table, known: Collection[str]) -> list[str]:
    """The keys of a table that are not `known`, and differ from their defaults.

    Code that refuses these also refuses every key that is added to the table later.
    """
    return [
        key
        for key, field in type(table).model_fields.items()
        if key not in known and getattr(table, key) != field.get_default(call_default_factory=True)
    ]
