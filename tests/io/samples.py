"""One small shop, in the forms that the tests of the readers share."""

from fjsp import Power, Shop

WIDE = "job,operation,M1,M2\nJ1,1,4,2.5\nJ1,2,-,3\nJ2,1,3,\n"
CLASSIC = "2 2 1.5\n2 2 1 4 2 2.5 1 2 3\n1 1 1 3\n"
SHOP = Shop({"J1": [{"M1": 4, "M2": 2.5}, {"M2": 3}], "J2": [{"M1": 3}]})
POWER = {"M1": Power(2, 0.5), "M2": Power(3, 1)}
