"""The fields of one entry of a deck, read as numbers with errors that name the entry."""

from spectral.errors import InputError
from spectral.io.decks.numbers import fortran_real


class Fields:
    """The texts of a Nastran card or of a SubDyn row, counted from 0. `str` gives its place.

    A reading with no `default` refuses a blank field. A `label` is the field's name in the other
    program's manual. In a `with` block, an overflow or a division by zero becomes an InputError.
    """

    __slots__ = ("fields",)
    fields: list[str]

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, ArithmeticError):
            raise self.fault("its values are too large or too small to work with") from None

    def fault(self, cause: str) -> InputError:
        """An error that names the entry, its file and its line."""
        return InputError(f"{self}: {cause}")

    def text(self, index: int) -> str:
        """A field as it is written, or "" past the last one."""
        return self.fields[index] if index < len(self.fields) else ""

    def real(self, index: int, label: str, default: float | None = None) -> float:
        """A real number."""
        text = self.text(index)
        value = fortran_real(text) if text else default
        if value is None:
            raise self._wrong(text, label, "a number")
        return value

    def _wrong(self, text: str, label: str, needed: str) -> InputError:
        if not text:
            return self.fault(f"{label} is missing")
        return self.fault(f'{label} must be {needed}, not "{text[:20]}"{self._hint(text)}')

    def _hint(self, text: str) -> str:
        """The end of the message for a field that cannot be read."""
        return ""
