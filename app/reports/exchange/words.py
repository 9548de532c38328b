"""The words of CSV reports, in both languages. They are outside the catalog so that rewording it cannot reach them."""

from app.common.content import Field, Style
from app.common.i18n import language

_KOREAN = {
    # On every line.
    "Run": "계산 결과",
    "Model": "모형",
    "Calculated on": "계산 일시",
    "Report date": "작성일",
    "Program version": "프로그램 버전",
    "Fingerprint of the inputs": "입력 자료 지문",
    "Top marking": "상단 표기",
    "Foot marking": "하단 표기",
    "Status": "구분",
    "Trial": "시험안",
    "Buy": "구매 차수",
    "First buy": "1차 구매",
    "Second buy": "2차 구매",
    "One buy": "일괄 구매",
    # The buy list.
    "No.": "순번",
    "NSN": "NSN",
    "Name": "명칭",
    "Equipment": "장비",
    "LCN": "LCN",
    "Part number": "부품번호",
    "CAGE": "생산자부호",
    "SMR": "SMR",
    "Unit of issue": "불출단위",
    "Required": "소요량",
    "On hand": "보유량",
    "To buy": "구매량",
    "Unit price ({unit})": "단가({unit})",
    "Amount ({unit})": "금액({unit})",
    "Weight ({unit})": "중량({unit})",
    "Volume ({unit})": "부피({unit})",
    "Lead time (days)": "조달기간(일)",
    "Order by month": "발주 기한(월)",
    "Scheduled": "계획수요",
    "Due in": "수입예정",
    "Bought later": "후속 구매",
    "Order by date": "발주 기한(연월)",
    "Owed, to buy as well": "미불출분(별도 구매)",
    "Currency": "통화",
    "Price in that currency": "해당 통화 단가",
    "Exchange rate": "환율",
    "Amount in that currency": "해당 통화 금액",
    # Issue lists.
    "Scheduled, all sites together": "계획수요(부대 합계)",
    "Site": "거점",
    "Number of sites": "거점 수",
    "To issue": "불출량",
    # Change reports.
    "Change": "변경",
    "New price": "단가 변경",
    "Increased": "증가",
    "Decreased": "감소",
    "Newly bought": "신규 구매",
    "No longer bought": "구매 제외",
    "To buy, before": "변경 전 구매량",
    "To buy, after": "변경 후 구매량",
    "Difference": "차이",
    "Unit price before ({unit})": "변경 전 단가({unit})",
    "Unit price after ({unit})": "변경 후 단가({unit})",
    "Change in amount ({unit})": "금액 증감({unit})",
    "At each site, before": "변경 전 거점당 수량",
    "At each site, after": "변경 후 거점당 수량",
    "Difference over all sites": "전체 증감",
    "Table": "표",
    "Entry": "항목",
    "Column": "열",
    "Before": "변경 전",
    "After": "변경 후",
    "Row added": "행 추가됨",
    "Row deleted": "행 삭제됨",
    # The level of repair.
    "Discard": "폐기",
    # The reorder model.
    "Demand (a year)": "수요(연간)",
    "Reorder point r": "재발주점 r",
    "Order quantity Q": "발주량 Q",
    "Fill rate (%)": "충족률(%)",
    "At the centre ({unit})": "중앙 창고({unit})",
    "At the bases ({unit})": "기지({unit})",
    # The group model, and changes to its inputs.
    "Group": "그룹",
    "Failures m": "고장 수 m",
    "Age T (time units)": "사용 기간 T(시간 단위)",
    "Cost ({unit})": "비용({unit})",
    "One by one ({unit})": "개별 교체({unit})",
    "Saving ({unit})": "절감액({unit})",
    "Replacement groups": "일괄 교체 그룹",
    "Units": "부품 수",
    "Life pattern": "수명 분포",
    "Exponential": "지수",
    "Weibull": "와이블",
    "Lognormal": "대수정규",
    "Shape": "형상 모수",
    "Typical life": "대표 수명",
    "Order cost": "발주 비용",
    "Cost, failed unit": "고장품 교체 비용",
    "Cost, working unit": "정상품 교체 비용",
    "Downtime cost": "불가동 비용",
    "Holding cost": "재고 유지 비용",
}

# The headings of the input tables' columns.
COLUMNS = {
    "nsn": "NSN",
    "name": "Name",
    "equipment": "Equipment",
    "lcn": "LCN",
    "part_number": "Part number",
    "cage": "CAGE",
    "smr": "SMR",
    "unit_of_issue": "Unit of issue",
    "units": "Units",
    "life": "Life pattern",
    "shape": "Shape",
    "scale": "Typical life",
    "order_cost": "Order cost",
    "failed_cost": "Cost, failed unit",
    "working_cost": "Cost, working unit",
    "downtime_cost": "Downtime cost",
    "holding_cost": "Holding cost",
}


def word(english: str) -> str:
    korean = _KOREAN[english]  # in both languages, so that a word without its Korean never goes unnoticed
    return korean if language() == "ko" else english


def fields(*headings: str, style: Style = "text", unit: str = "") -> list[Field]:
    return [Field(word(heading).format(unit=unit), style) for heading in headings]


def column_fields(*names: str) -> list[Field]:
    return fields(*(COLUMNS[name] for name in names))
