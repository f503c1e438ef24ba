"""The model in Excel's language, over the named cells of the Inputs sheet.

This is the one place where the formulas stand a second time. The tests have LibreOffice
recalculate them and compare the results with the engine's.
"""


def name_of(key: str) -> str:
    """The Excel name of a setting's cell."""
    parts = key.split(".")
    whole = {
        "name": "scenario_name",
        "freight.mode": "freight_mode",
        "distance.unit": "distance_unit",
    }
    if key in whole or parts[0] in ("service", "supplier", "network", "search"):
        return whole.get(key, "_".join(parts))
    return "_".join(parts[1:]) or key


def distance(x: str, y: str, from_x: str, from_y: str, geographic: bool) -> str:
    dx, dy = f"({x}-{from_x})", f"({y}-{from_y})"
    if geographic:
        across = f"COS(RADIANS({y}))*COS(RADIANS({from_y}))*SIN(RADIANS{dx}/2)^2"
        return f"road_factor*2*earth_radius*ASIN(MIN(1,SQRT(SIN(RADIANS{dy}/2)^2+{across})))"
    squares = f"({dx}^2+{dy}^2)"
    return (
        f'road_factor*IF(metric="rectilinear",ABS{dx}+ABS{dy},{squares}^IF(metric="squared",1,0.5))'
    )


def from_supplier(x: str, y: str, geographic: bool) -> str:
    supplier = ("supplier_lon", "supplier_lat") if geographic else ("supplier_x", "supplier_y")
    return distance(x, y, *supplier, geographic)


def own_or(cell: str, default: str) -> str:
    return f"IF(ISNUMBER({cell}),{cell},{default})"


def quantile(mean: str, sd: str, share: str) -> str:
    return f"IF({share}>0,MAX(0,{mean}+{sd}*_xlfn.NORM.S.INV({share})),0)"


def critical_ratio(rate: str, length: str) -> str:
    """The chance of not running out at which one more unit just pays; 0 if none does."""
    gain = f"missing_unit_cost-unit_cost-by_quantity*{rate}*IF(by_distance,{length},1)"
    return f"IF(missing_unit_cost>unit_cost,MAX(0,{gain})/(missing_unit_cost-salvage),0)"


def order(mean: str, sd: str, floor: str, ratio: str) -> str:
    return f"MAX({floor},{quantile(mean, sd, ratio)})"


def stockout_chance(mean: str, sd: str, ordered: str) -> str:
    return f"IF({sd}>0,_xlfn.NORM.S.DIST(({mean}-{ordered})/{sd},TRUE),IF({mean}>{ordered},1,0))"


def short(mean: str, sd: str, ordered: str, chance: str) -> str:
    density = f"IF({sd}>0,{sd}*_xlfn.NORM.S.DIST(({mean}-{ordered})/{sd},FALSE),0)"
    return f"{density}+({mean}-{ordered})*{chance}"


def margin(mean: str, ordered: str, missing: str) -> str:
    return (
        f"price*{mean}+salvage*({ordered}-{mean}+{missing})-unit_cost*{ordered}-missing_unit_cost*"
        f"{missing}"
    )


def leg(fixed: str, rate: str, quantity: str, length: str) -> str:
    return f"{fixed}+{rate}*IF(by_quantity,{quantity},1)*IF(by_distance,{length},1)"


def pooled_sd(variance_sum: str, sd_sum: str) -> str:
    return f"SQRT(MAX(0,(1-correlation)*{variance_sum}+correlation*{sd_sum}^2))"
