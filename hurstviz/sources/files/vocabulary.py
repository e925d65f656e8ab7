"""Word lists, in many languages, for recognising column headers and the names of months."""

import re
import unicodedata
from functools import lru_cache

_WITHOUT_DECOMPOSITION = str.maketrans("łøıđ", "loid")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Normalise text to lower-case words without accents or punctuation.

    For example, "<Último_Preço>" becomes "ultimo preco".
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).replace("%", " pct ")
    letters = unicodedata.normalize("NFKD", spaced.casefold()).translate(_WITHOUT_DECOMPOSITION)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare))


class Words:
    """A set of phrases to look for in column headers, ignoring case, accents and punctuation.

    The phrases are given as one comma-separated string, such as "close, last, schlusskurs".
    """

    def __init__(self, phrases: str) -> None:
        self.spellings = frozenset(phrase.strip() for phrase in phrases.split(","))
        self._phrases = frozenset(map(fold, self.spellings)) - {""}

    def match(self, label: str) -> bool:
        """Return whether the whole label, apart from a unit in brackets, is one of the phrases."""
        return fold(re.sub(r"(?<=.)[(\[（].*", "", label)) in self._phrases

    def occur_in(self, label: str) -> bool:
        """Return whether any of the phrases occurs in the label as whole words."""
        padded = f" {fold(label)} "
        return any(f" {phrase} " in padded for phrase in self._phrases)


_FOREIGN_DATE = (
    "datum, fecha, dato, tarih, päivä, pvm, tanggal, ngày, zeit, zeitraum, zeitstempel, periodo, "
    "période, дата, ημερομηνία"
)
FOREIGN_DATE = Words(_FOREIGN_DATE + ", data")
DATE = Words(
    _FOREIGN_DATE + ", date, dates, datetime, timestamp, time, period, dt, ds, unix, epoch, ts, "
    "yyyymmdd, yyyymm, yymmdd, dtyyyymmdd, yearmonth, caldt, datadate, snapped at, "
    "日付, 年月日, 年月, 日時, 日期, 交易日期, 时间, 時間, 날짜, 일자"
)
# Ambiguous headers: such a column holds dates only if its cells look like dates.
MAYBE_DATE = Words("data, day, month, quarter, week, tag, monat, mois, mes, jour, dia")
YEAR = Words(
    "year, years, yr, yyyy, yy, jahr, année, an, año, ano, anno, jaar, rok, år, vuosi, yıl, год, "
    "年, 年份, 年度, 연도, water year, fiscal year"
)
MONTH = Words(
    "month, mon, mo, mm, mn, mth, mnth, monat, mois, mes, mese, maand, miesiąc, månad, месяц, 月, "
    "月份"
)
QUARTER = Words("quarter, qtr, q, quartal, trimestre, kwartał, квартал")
DAY = Words("day, dd, dy, da, tag, jour, día, giorno, dag, dzień, день, 日")
DAY_OF_YEAR = Words("doy, day of year, yday, jday, julian day")
HOUR = Words("hour, hr, hh, stunde, heure, hora, ora, godzina, час, 時")
PERIOD = Words(
    "hour, hours, hr, hh, he, hourending, stunde, heure, hora, ora, uur, godzina, period, periodo"
)
PART_OF_HOUR = Words("interval, quarter")
SUMMER_TIME = Words("dst, dstflag, repeated hour, time zone, timezone")
MINUTE = Words("minute, min, mi, mn, mm, minuto, minuta, 分")
SECOND = Words("second, sec, ss, sekunde, 秒")
CLOCK = Words("time, zeit, uhrzeit, heure, hora, ora, czas, время, 时间, 時刻, 時間, hhmm, hhmmss")
AGE = Words("age, ages")
ELAPSED = Words("t, x, time, seconds, sec, step, elapsed, sample, day, week, month, decimal date")

ADJUSTED = Words("adj, adjusted, ajustado, ajusté, aggiustata, bereinigt, bereinigter, angepasster")
ADJUSTED_CLOSE = Words("adjclose, closeadj, 調整後終値, 调整后收盘价, 复权收盘价, 수정종가")
CLOSE = Words(
    "close, closing, last, settle, settlement, schluss, schlusskurs, zuletzt, letzter, clôture, "
    "dernier, fermeture, cierre, último, fechamento, chiusura, slotkoers, zamknięcie, "
    "ostatnio, stängning, stängningskurs, slutkurs, kapanış, şimdi, закрытие, закрытия, "
    "終値, 收盘, 收盘价, 收盤, 收盤價, 종가"
)
PRICE = Words(
    "price, prices, prc, nav, lmp, lbmp, kurs, preis, cours, prix, precio, preço, prezzo, koers, "
    "pris, cena, цена, курс, 価格, 基準価額, 价格, 单位净值"
)
OPEN = Words(
    "open, opening, eröffnung, erster, eröffnungskurs, ouverture, apertura, abertura, otwarcie, "
    "откр, открытие, открытия, 始値, 开盘, 开盘价, 시가"
)
HIGH = Words(
    "high, highest, hi, h, askhi, max, maximum, hoch, höchst, höchstkurs, tageshoch, haut, máximo, "
    "máxima, máx, massimo, hoog, hoogste, najwyższy, högsta, yüksek, макс, максимум, "
    "高値, 最高, 最高价, 最高價, 고가"
)
LOW = Words(
    "low, lowest, lo, l, bidlo, min, minimum, tief, tiefst, tiefstkurs, tagestief, bas, mínimo, "
    "mínima, laag, laagste, najniższy, lägsta, düşük, мин, минимум, "
    "安値, 最低, 最低价, 最低價, 저가"
)
OTHER_PRICE = Words(
    "open, opening, high, low, bid, ask, vwap, prev, previous, pre, eröffnung, erster, hoch, tief, "
    "eröffnungskurs, ouverture, haut, bas, apertura, abertura, máximo, mínimo, máxima, mínima, "
    "otwarcie, najwyższy, najniższy, откр, открытие, открытия, макс, мин, "
    "始値, 高値, 安値, 开盘, 开盘价, 最高, 最高价, 最低, 最低价, 前收盘, 시가, 고가, 저가"
)
RETURN = Words(
    "return, returns, ret, rets, retx, logret, logreturn, logreturns, pct change, change pct, "
    "pct chg, chg pct, var pct, variation pct, retorno, stopa zwrotu, доходность, 收益率, 涨跌幅, "
    "mkt rf, smb, hml, rmw, cma, mom, umd"
)
CHANGE = Words("change, chg, pct, diff, var, variation, veränderung, zmiana, изм, 前日比, 涨跌额")
NOT_A_PRICE = Words(
    "log, ln, ratio, yield, rate, inflation, growth, volatility, earnings, year, month, week, "
    "size, qty, quantity, time"
)
LOGARITHM = Words("log, ln")
# Derived prices, such as inflation-adjusted ones. They get no priority over other columns.
RESTATED = Words("real, deflated, cpi, consumer price, producer price")
ENERGY_PRICE = re.compile(
    r"(?i)(?:[$€£¥]|(?<![a-z])(?:eur|euros?|usd|gbp|chf|dkk|nok|sek|pln|czk|huf|ron|[ac][ua]d"
    r"|nzd|ct|cents?|[öø]re)) ?(?:/|_|[ _]per[ _]) ?[mk]wh"
)
RAIN = Words(
    "rain, rainfall, precipitation, precip, prcp, niederschlag, neerslag, rr, rh, rhx, rd, snow, "
    "snowfall"
)
# Quantities that are never prices, however much they drift. Others are judged by their values.
PHYSICAL = Words("temperature, pressure, discharge, streamflow, load, mw, gw, kw, hpa")
MEASURED_UNIT = re.compile(
    r"(?i)\b(?:(?:m|ft)\^?[3³] ?(?:/ ?s|s-1)|l/s|cfs|cumecs?|cubic (?:feet|met\w+) per|celsius"
    r"|fahrenheit|deg(?:rees)?[ _]?[CF]|sq km|km\^?[2²])\b|° ?[CF]\b|[(\[]mm[)\]]"
)
# Codes for why a river gauge has no reading. Any other word must recur to count as missing.
GAP_WORDS = frozenset(
    {"ice", "eqp", "bkw", "dis", "dry", "fld", "mnt", "rat", "ssn", "zfl", "gap", "lücke", "eis"}
)
CUMULATIVE = Words("index, cum, cumulative, cumul")
VALUE = Words(
    "value, values, obs value, observation, wert, valeur, valor, valore, waarde, wartość, "
    "значение, 値, 值, 数值, anomaly, average, mean, y, mkt rf"
)
SIDE_FIGURE = Words(
    "volume, volumes, vol, volumen, wolumen, umsatz, stück, turnover, объем, 出来高, 成交量, "
    "成交额, 거래량, trades, openint, open interest, tickvol, spread, dividend, dividends, split, "
    "splits, capital gains, market cap, std, stdev, sdev, sd, se, stderr, error, unc, "
    "uncertainty, sigma, ndays, nobs, lower, upper"
)
IDENTIFIER = Words(
    "id, no, nr, num, row, rownames, unnamed, code, cd, flag, flags, status, quality, permno, "
    "permco, gvkey, cusip, sedol, isin, wkn, station, site, lat, latitude, lon, longitude, "
    "staid, souid, elevation, weekday, dow, decimals, mult, коды, код, 代码, 股票代码, コード"
)
ROW_NUMBER = Words("index, idx, n, i, obs, number, №, lp, 序号")
TICKER = Words(
    "ticker, symbol, tic, permno, isin, wkn, instrument, security, stock, asset, pair, series, "
    "series id, ts code, site no, station, тикер, 代码, 股票代码, コード, 銘柄"
)
UNIT = Words("unit, units, einheit, unité, unidad, unidade, jednostka, currency, währung")
SUMMARY = Words(
    "total, totals, sum, mean, average, avg, min, max, median, count, summe, gesamt, mittelwert, "
    "moyenne, promedio, suma, razem, итого, всего, 合計, 合计, 平均"
)

_MONTH_NAMES = (
    "january januar jänner janvier enero janeiro gennaio januari styczeń stycznia ocak "
    "январь января",
    "february februar février febrero fevereiro febbraio februari luty lutego şubat "
    "февраль февраля",
    "march märz maerz mrz mär mars marzo março maart mrt marzec marca mart marts март марта",
    "april avril abril aprile kwiecień kwietnia nisan апрель апреля",
    "may mai mayo maio maggio mei maj maja mayıs май мая",
    "june juni juin junio junho giugno czerwiec czerwca haziran июнь июня",
    "july juli juillet julio julho luglio lipiec lipca temmuz июль июля",
    "august août agosto augustus augusti sierpień sierpnia ağustos август августа",
    "september septembre septiembre setembro settembre wrzesień września eylül сентябрь сентября",
    "october oktober octobre octubre outubro ottobre październik października ekim октябрь октября",
    "november novembre noviembre novembro listopad listopada kasım ноябрь ноября",
    "december dezember décembre diciembre dezembro dicembre grudzień grudnia aralık "
    "декабрь декабря",
)


# The three-month seasons of climate indices, such as "DJF", each with its middle month.
RUNNING_SEASONS = {("DJFMAMJJASONDJ")[at : at + 3]: at + 1 for at in range(12)}


@lru_cache(maxsize=1024)
def month_number(word: str) -> int | None:
    """Return the number (1 to 12) of a month's name in any supported language, or None.

    An abbreviation needs at least three letters, and must fit only one month.
    """
    start = fold(word.lower())
    if len(start) < 3:
        return None
    months = [
        month
        for month, names in enumerate(_MONTH_NAMES, 1)
        if any(name.startswith(start) for name in fold(names).split())
    ]
    return months[0] if len(months) == 1 else None
