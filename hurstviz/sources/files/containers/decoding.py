"""Decode the bytes of a text file, detecting its encoding and rejecting binary files."""

import codecs
import re
from contextlib import suppress

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.sources.files import vocabulary

_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "big5", "koi8_r", "cp850"]
_HEADER_WORDS = (
    vocabulary.DATE, vocabulary.YEAR, vocabulary.CLOSE, vocabulary.PRICE, vocabulary.OTHER_PRICE,
    vocabulary.VALUE, vocabulary.SIDE_FIGURE,
)  # fmt: skip
_COMMON_ENCODINGS = {
    "UTF-8": "utf-8", "UTF-16": "utf-16", "Western": "cp1252", "Central European": "cp1250",
    "Cyrillic": "cp1251", "Japanese": "cp932", "Chinese": "gb18030",
}  # fmt: skip
# Unsupported formats: a regex for the first bytes, the format's name, and code that opens it.
_OTHER_FORMATS = (
    (rb"<stata_dta>|[h-s][\x01\x02]\x01\0", "a Stata", "pandas.read_stata(path)"),
    (rb"\$FL[23]", "an SPSS", "pandas.read_spss(path)"),
    (rb"CDF[\x01\x02\x05]", "a NetCDF", "xarray.open_dataset(path)"),
    (rb"\x89HDF", "an HDF5 or NetCDF 4", "pandas.read_hdf(path) or xarray.open_dataset(path)"),
    (rb".{12}\0{4}(.\0{3}|\0{3}.)[A-Za-z]\w*\0", "a MATLAB 4", "scipy.io.loadmat(path)"),
)
_PROBE = 65_536
_SAVE_AS = "Save the table as CSV or as an Excel workbook."


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """Decode a file's bytes to text with Unix line endings, guessing the encoding if it is None.

    Raises `DataError` for binary files, web pages and other content that is not a table.
    """
    _refuse_unsupported_format(content)
    known = encoding or _wide_encoding(content)
    if known is None:
        _refuse_binary(content[:_PROBE].decode("latin-1"))
    try:
        text = content.decode(known or "utf-8")
    except UnicodeError:
        if known:
            raise ChoiceNeeded(
                f"The file is not valid {known} text: it is cut short or in another encoding. "
                "Save it again, or name its encoding with encoding=.",
                "encoding",
                _COMMON_ENCODINGS,
            ) from None
        guess = _guess_code_page(content)
        notes.append(f"The file is not UTF-8; it was read as {guess} (change with encoding=).")
        text = content.removeprefix(codecs.BOM_UTF8).decode(guess, errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x1a")
    _refuse_binary(text[:_PROBE])
    if "\0" in text or "\x1f" in text:
        raise DataError("The file holds binary data among its text; it is probably damaged.")
    _refuse_markup(text[:1000].lstrip())
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _wide_encoding(content: bytes) -> str | None:
    """Return the name of the encoding if the bytes are UTF-16 or UTF-32, and otherwise None."""
    # UTF-32 comes first because its little-endian byte order mark begins with that of UTF-16.
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a byte order mark, the digits of UTF-16 text show as a zero in every other byte.
    even, odd = content[0:_PROBE:2], content[1:_PROBE:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.05 * len(low):
            return encoding
    return None


def _refuse_unsupported_format(content: bytes) -> None:
    """Raise `DataError` for a format such as Stata or NetCDF, saying how to open it in Python."""
    for start, kind, how_to_open in _OTHER_FORMATS:
        if re.match(start, content[:100], re.DOTALL):
            raise DataError(
                f"This is {kind} file, which is not read. Open it in Python with {how_to_open}, "
                "and pass on the result or save it as CSV."
            )


def _refuse_binary(start: str) -> None:
    """Raise `DataError` if a file starts like a PDF or PNG, or has over 1% control characters."""
    controls = len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", start))
    if controls > len(start) / 100 or start.startswith(("%PDF", "\x89PNG")):
        raise DataError(f"This is a binary file, not a table. {_SAVE_AS}")


def _refuse_markup(start: str) -> None:
    """Raise `DataError` if a file starts like HTML, XML or a Git LFS pointer."""
    if re.match(r"<(!doctype|html|\?xml|table|head|body|meta)\b", start, re.IGNORECASE):
        raise DataError(f"This is a web page or XML, not a table. {_SAVE_AS}")
    if start.startswith("version https://git-lfs"):
        raise DataError("This is a Git LFS pointer, not the data. Fetch it with `git lfs pull`.")


def _guess_code_page(content: bytes) -> str:
    """Guess the encoding, such as "cp1252", of text that is not UTF-8.

    An encoding that reveals known header words wins. Otherwise a few isolated accents mean Western
    European, and anything else is left to charset_normalizer.
    """
    # Digits say nothing about the code page and would drown the few letters that do.
    lines = [line for line in content[: 16 * _PROBE].splitlines() if not line.isascii()]
    non_ascii_sample = b"\n".join(lines[:50])[:4096]
    readings = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeError):
            readings[page] = codecs.getincrementaldecoder(page)().decode(non_ascii_sample)
    familiar = {page: _count_known_words(text) for page, text in readings.items()}
    if any(familiar.values()):
        return max(familiar, key=familiar.__getitem__)
    if "cp1252" in readings and not re.search(
        rb"[\x80-\xff]{3}|(?:[\x81-\x9f].){2}", non_ascii_sample
    ):
        return "cp1252"  # lone accents and signs, too few for statistics

    from charset_normalizer import from_bytes

    best = from_bytes(non_ascii_sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _count_known_words(text: str) -> int:
    """Count the distinct non-ASCII words in the text that are known headers, such as "clôture"."""
    words = {word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()}
    return sum(any(word.lower() in known.spellings for known in _HEADER_WORDS) for word in words)
