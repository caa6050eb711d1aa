"""Writes decompositions.txt from Python's copy of the Unicode Character Database: python3 make_table.py > decompositions.txt."""
import sys
import textwrap
import unicodedata


def entries() -> list[str]:
    found = []
    for point in range(sys.maxunicode + 1):
        character = chr(point)
        decomposition = unicodedata.decomposition(character)
        if decomposition and not decomposition.startswith("<"):
            found.append(f"{point:X}={'+'.join(f'{ord(part):X}' for part in unicodedata.normalize('NFD', character))}")
        elif unicodedata.combining(character):
            found.append(f"{point:X}:{unicodedata.combining(character):X}")
    return found


if __name__ == "__main__":
    print(f"# From the Unicode Character Database {unicodedata.unidata_version}, (c) Unicode, Inc., under the Unicode licence.")
    print("# In hexadecimal: a character = its canonical decomposition, or a mark : its combining class.")
    print(textwrap.fill(" ".join(entries()), 140))
