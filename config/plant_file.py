"""A plant's file in either format, to be written anew or edited."""

from dataclasses import dataclass
from functools import cached_property

from .load import Declared, declared_in, declared_in_book, is_workbook
from .mistakes import PlantError
from .plant import Plant
from .shorthand import Toml
from .toml_reading import toml_text
from .toml_writing import edited_toml, new_toml
from .workbook.book import book_of
from .workbook.xlsx_reading import read_book
from .workbook.xlsx_writing import xlsx_of


@dataclass(frozen=True)
class PlantFile:
    """Its `name` tells the format. Whatever reads it raises PlantError if it has mistakes."""

    name: str
    data: bytes

    @classmethod
    def of(cls, name: str, table: Toml, comment: str = "") -> "PlantFile":
        """`table` must have no mistakes."""
        return cls(name, xlsx_of(book_of(table)) if is_workbook(name) else new_toml(table, comment).encode())

    @cached_property
    def table(self) -> Toml:
        """As the sheets would give it, so that a table that has been through them differs only by what was edited."""
        declared = declared_in(self.name, self.data)
        declared.plant()
        return declared_in_book(self.name, book_of(declared.table)).table

    @property
    def warnings(self) -> tuple[str, ...]:
        return declared_in(self.name, self.data).warnings

    @property
    def plant(self) -> Plant:
        return declared_in(self.name, self.data).plant()

    def edited(self, table: Toml) -> "PlantFile":
        """With comments, remarks and the user's own columns and sheets kept. Formulas become their results."""
        meant = Declared(self.name, table).plant()
        if is_workbook(self.name):
            data = xlsx_of(book_of(table, earlier=read_book(self.name, self.data)))
        else:
            data = edited_toml(toml_text(self.name, self.data), self.table, table).encode()
        if declared_in(self.name, data).plant() != meant:
            raise PlantError(f"{self.name} is written in a way that cannot take this change. Make it in the file.")
        return PlantFile(self.name, data)
