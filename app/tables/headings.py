"""What people call each column and table: in English, in Korean and by LSAR element code.

Case, spaces and punctuation do not count, and a column also answers to its name and its label.
Where two headings of a file mean one column, the one that comes first here is used.
"""

_EQUIPMENT = "equipment code, end item, end item code, EIAC, EIACODXA, 장비, 장비코드, 장비부호, 적용장비"
_SITE = "site code, 거점, 거점코드, 부대, 부대코드, 부대부호"
_LCN = (
    "LSACONXB, LSA control number, logistics control number, logistic control number, "
    "logistics support analysis control number, LCN code, LCN no, 군수지원분석관리번호, 군수지원분석통제번호, LCN 번호"
)
_PRICE = (
    "unit cost, UIPRICHD, UI price, price each, cost each, cost price, standard price, purchase price, price, cost, "
    "단가, 단위가격, 표준단가, 구매단가, 가격"
)
_HOURS = (
    "annual operating hours, operating hours per year, annual hours, operating hours, annual usage, AOR, "
    "연간운용시간, 운용시간, 연간사용시간"
)
_REPAIR = "repair cycle time, repair turnaround, turnaround time, TAT, RCT, 수리기간, 수리일수, 수리소요기간, 정비기간"
_LIFE = "life distribution, distribution, 수명분포"
_SHAPE = "shape parameter, beta, 형상모수"
_RATE_CV = "CV, coefficient of variation, 변동계수"
_METER = "usage meter, measurement base, life unit, 운용단위, 사용량단위, 측정단위, 측정기준"
_CURRENCY = "currency code, CCY, 통화, 통화코드, 화폐, 화폐단위, 통화단위"
_SHOP = "workshop, shop code, 정비반, 정비고, 작업장"
_RESOURCE = "resource code, test equipment, support equipment, 정비자원, 시험장비, 지원장비"
NSN = "national stock number, NATO stock number, stock number, stock no, NSN no, 국가재고번호, 재고번호, 나토재고번호"

COLUMN_HEADINGS = {
    "equipment": {
        "code": "equipment, " + _EQUIPMENT + ", 코드, 부호",
        "name": "equipment name, description, nomenclature, 장비명, 장비명칭, 명칭, 이름",
        "unit_price": _PRICE + ", 장비단가",
        "hours_per_year": _HOURS,
        "mttr_hours": "mean time to repair, 평균수리시간",
        "period_months": "period, support period, CSP 기간, CSP 운용기간, 지원기간, 운용기간",
        "resupply_month": "resupply, resupply start, resupply from, 재보급시점, 재보급시작월, 재보급월",
        "pm_hours_per_year": "preventive maintenance hours, PM hours, TPM, 예방정비시간, 연간예방정비시간",
        "delay_hours": "administrative delay time, admin delay, ADT, 행정지연시간, 행정지연",
        "rate_cv": _RATE_CV,
        "life_years": "life cycle, useful life, 수명주기, 운용수명, 내용연수",
        "discount_percent": "discount, 할인율",
        "holding_percent": "holding cost rate, carrying rate, 재고유지비율, 재고유지율",
    },
    "echelons": {
        "code": "echelon, echelon code, 정비계단, 정비계단코드, 계단, 코드, 부호",
        "name": "echelon name, description, 정비계단명, 명칭, 이름",
        "level": "rank, order, 수준, 단계, 순서",
        "repair_days": _REPAIR,
        "repair_start_month": "repair start, repairs from, 정비개시월, 수리시작월, 정비시작월",
    },
    "sites": {
        "code": "site, " + _SITE + ", 코드, 부호",
        "name": "site name, description, 거점명, 부대명, 명칭, 이름",
        "echelon": "echelon code, maintenance level, 정비계단, 계단",
        "parent": "parent site, parent code, supplier, supported by, 상위거점, 상위부대, 상급부대, 지원부대",
        "count": "copies, number of sites, 개수, 거점수, 부대수",
        "ship_days": "ship time, order and ship time, OST, transit time, 수송기간, 수송일수, 발주 및 수송기간",
        "lateral_days": "lateral time, lateral supply, transshipment time, 수평보급기간, 수평보급일수, 전환보급기간",
    },
    "deployments": {
        "equipment": _EQUIPMENT,
        "site": _SITE,
        "month": "fielding month, start month, 월, 배치월, 배치시기, 배치시점, fielding date, delivery date, "
        "deployment date, in-service date, start date, date, 배치일, 배치일자, 배치연월, 배치년월, 전력화시기, "
        "전력화일자, 전력화연월, 인도일, 연월, 년월, 일자, quarter, 분기",
        "systems": "number of systems, fleet size, quantity, qty, 배치대수, 배치수량, 장비대수, 대수, 수량",
        "usage_percent": "usage factor, usage rate, operating tempo, OPTEMPO, 운용강도, 운용비율",
    },
    "parts": {
        "equipment": _EQUIPMENT,
        "lcn": _LCN,
        "parent_lcn": "parent, NHA LCN, NHA, next higher assembly, 상위 LCN, 상위군수지원분석관리번호, 차상위조립체, "
        "상위품목, 상위부품, 모품목, parent part number, parent part no, parent P/N, parent part, parent item, "
        "parent assembly, parent NSN, parent ID, parent material, NHA part number, NHA part no, NHA P/N, NHA NSN, "
        "next higher assy, 모품번, 모품목번호, 모품목코드, 모부품번호, 상위품번, 상위부품번호, 상위품목번호, "
        "상위재고번호, 상위 NSN, 상위조립체",
        "nsn": NSN,
        "name": "item name, part name, ITNAMEHA, nomenclature, description, item description, part description, "
        "object description, material description, component description, component name, "
        "품명, 품목명, 부품명, 자품명, 자품목명, 한글품명, 명칭, 이름, 영문품명",
        "smr": "SMR code, SM&R, SM&R code, SMRCODHG, 근원정비복구성부호, 근원정비복구부호, SMR 부호, SMR 코드",
        "quantity": "quantity per assembly, qty per assembly, qty per assy, qty/assy, QPA, QTYASYHG, "
        "quantity per parent, qty, component quantity, component qty, comp qty, BOM qty, installed quantity, "
        "installed qty, qty installed, qty per, 단위당구성수량, 구성수량, 조립체당수량, 장착수량, 수량",
        "unit_price": _PRICE,
        "lead_time_days": "procurement lead time, production lead time, purchase lead time, PLT, PRDLDTHA, "
        "조달기간, 조달소요기간, 조달소요시간, 조달일수, 납기, 리드타임",
        "mtbf_hours": "mean time between failures, mean time between failure, 평균고장간격, 고장간평균시간, "
        "평균고장간시간, MFHBF, mean flight hours between failures, MTTF, mean time to failure, MTBUR, "
        "mean time between unscheduled removals, MTBR, mean time between removals",
        "failures_per_million_hours": "FPMH, failures per million, 고장률, 고장율, λ, lambda, λp, FIT, FITs, FIT rate, "
        "failures in time",
        "failure_factor": "고장계수, 고장인자",
        "washout": "washout rate, condemnation rate, condemnation, condemned, scrap rate, 폐기율, 폐기률, 폐기",
        "part_number": "part no, P/N, reference number, REFNUMHA, manufacturer part number, mfr part no, ref no, "
        "item ref no, component number, material number, child part number, child P/N, part nr, SKU, SKU no, SKU nr, "
        "SKU number, 부품번호, 품번, 참조번호, 자품목, 자품번, 자품목번호",
        "cage": "CAGE code, CAGEC, NCAGE, CAGECDXH, FSCM, 생산자부호, 생산자코드",
        "unit_of_issue": "UI, UOI, UNITISHA, UOM, unit of measure, 불출단위, 단위",
        "repair_days": _REPAIR,
        "replace_hours": "replace time, MTTR, 교체시간, 교환시간",
        "criticality": "치명도, 임무영향도",
        "min_stock": "minimum, min qty, 최소재고, 최소재고량",
        "max_stock": "maximum, max qty, 최대재고, 최대재고량",
        "pack_size": "pack quantity, pack qty, quantity per unit pack, QUP, 포장단위, 포장수량",
        "weight_kg": "unit weight, mass, 중량, 무게, 단위중량",
        "volume_m3": "unit volume, cube, 부피, 체적, 용적",
        "cannibalizable": "cannibalisable, 부속유용, 부속유용가능, 동류전용",
        "demand_vmr": "VMR, variance to mean ratio, 분산평균비",
        "rate_cv": _RATE_CV,
        "life": _LIFE,
        "shape": _SHAPE,
        "mubf": "mean use between failures, mean usage between failures, mean units between failures, "
        "평균고장간사용량, 고장간평균사용량, MKBF, mean kilometres between failures, "
        "mean kilometers between failures, MRBF, mean rounds between failures, MMBF, "
        "mean miles between failures, MCBF, "
        "mean cycles between failures, 고장간평균주행거리, 평균고장거리, 고장간평균사격발수, 평균고장발수",
        "meter": _METER,
        "duty": "duty percent, duty factor, operating ratio, 작동비율, 작동률, 듀티",
        "lru": "line replaceable, line replaceable unit, replaced in place, 현장교환품목, 현장교체품목, 직접교환",
        "replace_every": "replacement interval, change interval, TBO, time between overhauls, 교환주기, 교체주기",
        "replace_every_months": "replacement interval months, change interval months, 교환주기 개월, 교체주기 개월",
        "currency": _CURRENCY,
        "remarks": "remark, notes, note, comments, comment, 비고, 적요, 참고사항",
        "needed": "units needed, minimum operating, k of n, 최소가동수량, 필요가동수량",
        "standby": "standby mode, redundancy type, 대기방식, 중복방식",
        "shop": _SHOP,
        "bench_hours": "bench time, hands-on repair time, 작업대시간, 실작업시간",
    },
    "stock": {
        "equipment": _EQUIPMENT,
        "lcn": _LCN,
        "site": _SITE,
        "quantity": "quantity on hand, qty on hand, on hand, stock on hand, qty, stock, stock level, "
        "보유수량, 보유량, 보유재고, 재고수량, 재고량, 현재고, 수량",
        "month": "due in, due month, arrival month, delivery month, due date, due in date, ETA, 입고예정월, "
        "입고예정일, 입고예정일자, 입고예정, 납품월, 도착월",
    },
    "usage": {
        "equipment": _EQUIPMENT,
        "month": "start month, from date, start date, date, 월, 시작월, 시작일, 연월, 년월",
        "hours_per_year": _HOURS,
    },
    "history": {
        "equipment": _EQUIPMENT,
        "lcn": _LCN,
        "month": "period, year month, issue date, date issued, date of issue, demand date, failure date, "
        "date of failure, removal date, transaction date, posting date, work order date, date, timestamp, date time, "
        "월, 연월, 년월, 불출일자, 불출일, 불출일시, 불출월, 출고일자, 출고일, 고장일자, 고장일, 고장발생일, "
        "발생일자, 발생일, 정비일자, 정비일, 교체일자, 교체일, 일자, 날짜, 일시, week, quarter, 분기",
        "quantity": "demand, quantity demanded, qty demanded, quantity issued, qty issued, issued quantity, "
        "issued qty, issue quantity, issue qty, quantity used, qty used, quantity replaced, qty replaced, "
        "consumption, failures, qty, issues, 수요, 수요량, 불출수량, 불출량, 출고수량, 소모량, 소모수량, 사용수량, "
        "교체수량, 고장건수, 수량",
        "months": "span, number of months, 개월수, 집계기간",
    },
    "groups": {
        "name": "group, group name, 그룹, 그룹명, 명칭, 이름",
        "units": "number of units, 대수, 수량",
        "life": _LIFE,
        "shape": _SHAPE,
        "scale": "scale parameter, eta, 척도모수",
        "order_cost": "ordering cost, 주문비용, 발주비용",
        "failed_cost": "고장교체비용",
        "working_cost": "예방교체비용",
        "downtime_cost": "불가동비용",
        "holding_cost": "재고유지비용",
    },
    "meters": {
        "equipment": _EQUIPMENT,
        "meter": _METER,
        "per_year": "annual use, yearly use, use per year, 연간사용량, 연간운용량",
    },
    "currencies": {
        "code": "currency, " + _CURRENCY + ", 코드, 부호",
        "rate": "FX rate, 환율, 적용환율, 기준환율",
    },
    "shops": {
        "site": _SITE,
        "code": "shop, " + _SHOP + ", 코드, 부호",
        "benches": "number of benches, repair channels, 작업대, 작업대수",
        "hours_per_day": "working hours, daily hours, 일일작업시간, 1일작업시간",
    },
    "resources": {
        "code": "resource, " + _RESOURCE + ", 코드, 부호",
        "name": "resource name, description, 자원명, 품명, 명칭, 이름",
        "unit_price": _PRICE,
        "yearly_cost": "annual cost, upkeep, 연간유지비, 연간비용",
    },
    "needs": {"equipment": _EQUIPMENT, "lcn": _LCN, "resource": _RESOURCE},
}

TABLE_NAMES = {
    "equipment": "equipments, 장비, 장비목록",
    "echelons": "echelon, 정비계단",
    "sites": "site, 거점, 부대",
    "deployments": "deployment, 배치, 배치계획",
    "parts": "part, part list, parts list, BOM, 부품, 부품목록, 품목",
    "stock": "on hand, 보유재고, 재고",
    "history": "수요이력, 수요실적, 불출이력, 불출실적",
    "groups": "group",
    "meters": "meter, 운용단위, 연간사용량",
    "currencies": "exchange rates, 환율",
    "shops": "shop, workshops, 정비반, 정비고",
    "resources": "test equipment, 정비자원, 시험장비",
    "needs": "필요자원",
}


def listed(text: str) -> tuple[str, ...]:
    return tuple(word for word in text.split(", ") if word)
