"""Made-up numbers in the layouts of real publishers. Each reads as 11.5, 12.25, 10.75."""

import pytest

from hurstviz.sources.provenance import provenance_of
from tests.sources.files.support import read, stamps

DAYS = stamps("2021-03-15", "2021-03-16", "2021-03-17")
MONTHS = stamps("2021-01", "2021-02", "2021-03")
MINUTES = stamps("2021-03-15 09:30", "2021-03-15 09:31", "2021-03-15 09:32")
YEARS = [2019, 2020, 2021]
ROWS = [0, 1, 2]

# fmt: off
LAYOUTS = {
    "ecb portal": (DAYS, "US dollar (EXR.D.USD)",
        '"DATE","TIME PERIOD","US dollar (EXR.D.USD)"\n"2021-03-15","15 Mar 2021","11.5"\n'
        '"2021-03-16","16 Mar 2021","12.25"\n"2021-03-17","17 Mar 2021","10.75"'),
    "sdmx": (MONTHS, "OBS_VALUE",
        "DATAFLOW,LAST UPDATE,freq,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,DECIMALS\n"
        "E:X(1.0),17/04/21 11:00:00,M,PL,2021-01,11.5,,2\n"
        "E:X(1.0),17/04/21 11:00:00,M,PL,2021-02,12.25,p,2\n"
        "E:X(1.0),17/04/21 11:00:00,M,PL,2021-03,10.75,,2"),
    "bank of england": (DAYS, "Spot rate [a] XUDL",
        '"Date","Spot rate   [a]    XUDL"\n"17 Mar 21","10.75"\n"16 Mar 21","12.25"\n'
        '"15 Mar 21","11.5"'),
    "eurostat": (MONTHS, "M,PC,PL",
        "freq,unit,geo\\TIME_PERIOD\t2020-11 \t2020-12 \t2021-01 \t2021-02 \t2021-03 \n"
        "M,PC,PL\t: \t: c\t11.5 \t12.25 e\t10.75 p"),
    "world bank": (YEARS, "Utopia",
        '"Data Source","Indicators",\n\n"Last Updated Date","2022-01-28",\n\n'
        '"Country Name","Country Code","2017","2018","2019","2020","2021",\n'
        '"Utopia","UTO","","","11.5","12.25","10.75",'),
    "fred text": (DAYS, "VALUE",
        "Title:               Some Rate, 10 Years\nDate Range:          2021-03-15 to 2021-03-17\n"
        "Last Updated:        2021-03-18 3:17 PM CDT\n\nDATE         VALUE\n"
        "2021-03-15   11.5\n2021-03-16   12.25\n2021-03-17   10.75"),
    "federal reserve": (DAYS, "RIFL_N.B",
        '"Series Description","Market yield"\n"Unit:","Percent"\n"Multiplier:","1"\n'
        '"Time Period","RIFL_N.B"\n2021-03-14,ND\n2021-03-15,11.5\n2021-03-16,12.25\n'
        "2021-03-17,10.75"),
    "stooq": (DAYS, "Zamkniecie",
        "Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen\n2021-03-15,11,13,10,11.5,700\n"
        "2021-03-16,12,13,10,12.25,900\n2021-03-17,12,13,10,10.75,800"),
    "metatrader 4": (MINUTES, "column 6",
        "2021.03.15,09:30,11,13,10,11.5,70\n2021.03.15,09:31,12,13,10,12.25,90\n"
        "2021.03.15,09:32,12,13,10,10.75,80"),
    "metatrader 5": (MINUTES, "<CLOSE>",
        "<DATE>\t<TIME>\t<OPEN>\t<CLOSE>\t<TICKVOL>\n2021.03.15\t09:30:00\t11\t11.5\t7\n"
        "2021.03.15\t09:31:00\t12\t12.25\t9\n2021.03.15\t09:32:00\t12\t10.75\t8"),
    "finam": (MINUTES, "<CLOSE>",
        "<TICKER>;<PER>;<DATE>;<TIME>;<CLOSE>;<VOL>\nABC;1;20210315;093000;11.5;7\n"
        "ABC;1;20210315;093100;12.25;9\nABC;1;20210315;093200;10.75;8"),
    "histdata": (MINUTES, "column 5",
        "20210315 093000;11;13;10;11.5;0\n20210315 093100;12;13;10;12.25;0\n"
        "20210315 093200;12;13;10;10.75;0"),
    "alpha vantage": (DAYS, "adjusted_close",
        "timestamp,open,close,adjusted_close,split_coefficient\n2021-03-17,22,21.5,10.75,1.0\n"
        "2021-03-16,23,24.5,12.25,1.0\n2021-03-15,21,23,11.5,1.0"),
    "coingecko": (DAYS, "price",
        "snapped_at,price,market_cap,total_volume\n2021-03-15 00:00:00 UTC,11.5,9000.5,0.0\n"
        "2021-03-16 00:00:00 UTC,12.25,9100.5,3.0\n2021-03-17 00:00:00 UTC,10.75,,4.0"),
    "kraken": (MINUTES, "column 5",
        "1615800600,11,13,10,11.5,0.7,3\n1615800660,12,13,10,12.25,0.9,5\n"
        "1615800720,12,13,10,10.75,0.1,2"),
    "cryptodatadownload": (DAYS, "close",
        "https://example.org\nunix,date,symbol,close,Volume BTC\n"
        "1615939200,2021-03-17,BTC/USD,10.75,5\n1615852800,2021-03-16,BTC/USD,12.25,7\n"
        "1615766400,2021-03-15,BTC/USD,11.5,6"),
    "noaa gases": (MONTHS, "average",
        "# Monthly means, 1958 on\n#\nyear,month,decimal date,average,deseasonalized,ndays,sdev\n"
        "2021,1,2021.0417,11.5,11.1,-1,-9.99\n2021,2,2021.1250,12.25,11.3,28,0.4\n"
        "2021,3,2021.2083,10.75,11.2,30,0.5"),
    "noaa at a glance": (MONTHS, "Anomaly",
        "Global Anomalies\nUnits: Degrees Celsius\nMissing: -999\nDate,Anomaly\n202012,-999\n"
        "202101,11.5\n202102,12.25\n202103,10.75"),
    "noaa indices": (MONTHS, "Jan–Dec",
        " 2019 2021\n 2019" + " -99.99" * 12 + "\n 2020" + " -99.99" * 12
        + "\n 2021  11.5  12.25  10.75" + " -99.99" * 9
        + "\n  -99.99\n Some index, version 5\n from a laboratory"),
    "noaa stations": (DAYS, "TMAX",
        '"STATION","NAME","LATITUDE","DATE","TMAX"\n"U1","A TOWN, NY US","40.7","2021-03-15","11.5"'
        '\n"U1","A TOWN, NY US","40.7","2021-03-16","12.25"\n'
        '"U1","A TOWN, NY US","40.7","2021-03-17","10.75"'),
    "usgs": (DAYS, "68_00060_00003",
        "# Data for 1 site\n#\nagency_cd\tsite_no\tdatetime\t68_00060_00003\t68_00060_00003_cd\n"
        "5s\t15s\t20d\t14n\t10s\nUSGS\t01234500\t2021-03-15\t11.5\tA\n"
        "USGS\t01234500\t2021-03-16\t12.25\tA:e\nUSGS\t01234500\t2021-03-17\t10.75\tP"),
    "silso monthly": (MONTHS, "column 4",
        "2021;01;2021.042;  11.5; -1.0;   -1;1\n2021;02;2021.122;  12.25;  2.1;  800;1\n"
        "2021;03;2021.204;  10.75;  1.9;  900;0"),
    "silso daily": (DAYS, "column 5",
        "2021  3 15 2021.201  11.5  1.0  30\n2021  3 16 2021.204  12.25 2.1  28\n"
        "2021  3 17 2021.207  10.75 1.9  31 *"),
    "silso yearly": (YEARS, "column 2",
        "2019.5;  11.5; -1.0;   -1;1\n2020.5;  12.25;  2.1; 9000;1\n2021.5;  10.75;  1.9; 9500;0"),
    "french monthly": (MONTHS, "Mom",
        "Made from the 202104 database.\n\n,Mom\n202101, 11.5\n202102, 12.25\n202103, 10.75\n\n"
        "Annual Factors:\nJanuary-December\n,Mom\n2019, 1.5\n2020, 2.5\n\nCopyright 2021 Someone"),
    "open-meteo": (MINUTES, "temperature (°C)",
        "latitude,longitude,elevation,timezone\n52.5,13.4,38.0,GMT\n\ntime,temperature (°C)\n"
        "2021-03-15T09:30,11.5\n2021-03-15T09:31,12.25\n2021-03-15T09:32,10.75"),
    "labor statistics": (MONTHS, "Value",
        "Series ID,Year,Period,Value\nL1,2021,M01,11.5\nL1,2021,M02,12.25\nL1,2021,M03,10.75"),
    "japanese": (DAYS, "終値",
        "日付,始値,終値\n2021年3月15日,11,11.5\n2021年3月16日,12,12.25\n2021年3月17日,12,10.75"),
    "chinese": (DAYS, "收盘价",
        "日期,股票代码,收盘价,前收盘\n2021/3/17,'600001,10.75,12.25\n"
        "2021/3/16,'600001,12.25,11.5\n2021/3/15,'600001,11.5,11"),
    "russian": (DAYS, "Цена",
        "Дата;Цена;Откр.;Изм. %\n15.03.2021;11,5;11;1,0%\n16.03.2021;12,25;12;6,5%\n"
        "17.03.2021;10,75;12;-12,2%"),
    "german": (DAYS, "Schlusskurs",
        "Datum;Erster;Schlusskurs;Stücke\n17.03.21;12,00;10,75;1.200\n16.03.21;12,00;12,25;900\n"
        "15.03.21;11,00;11,50;1.100"),
    "french": (DAYS, "Clôture",
        "Date;Ouverture;Clôture\nlundi 15 mars 2021;11;11,50 €\nmardi 16 mars 2021;12;12,25 €\n"
        "mercredi 17 mars 2021;12;10,75 €"),
    "r write.csv": (ROWS, "x", '"","x"\n"1",11.5\n"2",12.25\n"3",10.75'),
    "r write.table": (DAYS, "flow",
        '"day" "flow"\n"1" 2021-03-15 11.5\n"2" 2021-03-16 12.25\n"3" 2021-03-17 10.75'),
    "r datasets": (MONTHS, "value",
        "rownames,time,value\n1,2021,11.5\n2,2021.08333333,12.25\n3,2021.16666667,10.75"),
    "r yearly": (YEARS, "Nile", '"","time","Nile"\n"1",2019,11.5\n"2",2020,12.25\n"3",2021,10.75'),
    "pandas": (DAYS, "flow",
        ",Unnamed: 0,when,flow\n0,4,2021-03-15,11.5\n1,7,2021-03-16,12.25\n2,9,2021-03-17,10.75"),
    "pandas series": (ROWS, "0", ",0\n0,11.5\n1,12.25\n2,10.75"),
    "pandas dated series": (DAYS, "0", ",0\n2021-03-15,11.5\n2021-03-16,12.25\n2021-03-17,10.75"),
    "yfinance by ticker": (DAYS, "LOW / Close",
        "Ticker,LOW,LOW\nPrice,Open,Close\nDate,,\n2021-03-15,11,11.5\n2021-03-16,12,12.25\n"
        "2021-03-17,12,10.75"),
    "yfinance one ticker": (DAYS, "Close / ABC",
        "Price,Close,Open\nTicker,ABC,ABC\nDate,,\n2021-03-15,11.5,11\n2021-03-16,12.25,12\n"
        "2021-03-17,10.75,12"),
    "numpy": (ROWS, "column 2", "0.0e+00 1.15e+01\n5.0e-01 1.225e+01\n1.0e+00 1.075e+01"),
    "commented header": (YEARS, "flow", "# year flow\n2019 11.5\n2020 12.25\n2021 10.75"),
    "aligned": (DAYS, "Adj Close",
        "Date           Open   Adj Close\n------------   ----   ---------\n"
        "Mar 15, 2021     11        11.5\nMar 16, 2021     12       12.25\n"
        "Mar 17, 2021     12       10.75"),
    "spaces and times": (MINUTES, "level",
        "date level\n2021-03-15 09:30 11,5\n2021-03-15 09:31 12,25\n2021-03-15 09:32 10,75"),
    "markdown": (DAYS, "level",
        "| date | level |\n|---|--:|\n| 2021-03-15 | 11.5 |\n| 2021-03-16 | 12.25 |\n"
        "| 2021-03-17 | 10.75 |"),
    "unit row": (DAYS, "level",
        "date,level\n,(m)\n2021-03-15,11.5\n2021-03-16,12.25\n2021-03-17,10.75\nTotal,34.5"),
    "declared separator": (DAYS, "level",
        "sep=^\ndate^level\n2021-03-15^11.5\n2021-03-16^12.25\n2021-03-17^10.75"),
    "saved from one column": (DAYS, "level",
        '"date,level"\n"2021-03-15,11.5"\n"2021-03-16,12.25"\n"2021-03-17,10.75"'),
    "cell of two lines": (DAYS, "level in m",
        'date,"level\nin m",remark\n2021-03-15,11.5,"wet\nday"\n2021-03-16,12.25,\n'
        "2021-03-17,10.75,dry"),
    "calendar columns": (MINUTES, "level",
        "Day,Month,Year,Hour,Minute,level\n15,Mar,2021,9,30,11.5\n15,Mar,2021,9,31,12.25\n"
        "15,Mar,2021,9,32,10.75"),
}
# fmt: on


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_reads_without_options(layout):
    index, column, text = LAYOUTS[layout]
    series = read(text)
    assert series.tolist() == [11.5, 12.25, 10.75]
    assert list(series.index) == index
    assert series.name == column


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_offered_column_can_be_chosen(layout):
    text = LAYOUTS[layout][2]
    offered = provenance_of(read(text)).columns
    assert LAYOUTS[layout][1] in offered
    for column in offered[:4]:
        assert read(text, column=column).name == column
