<?xml version="1.0" encoding="UTF-8"?>
<Publication_MarketDocument xmlns="urn:iec62325.351:tc57wg16:451-3:publicationdocument:7:3">
  <mRID>capacities-2026-03-11</mRID>
  <revisionNumber>1</revisionNumber>
  <type>A61</type>
  <sender_MarketParticipant.mRID codingScheme="A01">00X-NORTHGRID--0</sender_MarketParticipant.mRID>
  <sender_MarketParticipant.marketRole.type>A04</sender_MarketParticipant.marketRole.type>
  <createdDateTime>2026-03-10T08:00:00Z</createdDateTime>
  <period.timeInterval><start>2026-03-10T23:00Z</start><end>2026-03-11T23:00Z</end></period.timeInterval>
  <TimeSeries>
    <mRID>1</mRID>
    <businessType>A27</businessType>
    <in_Domain.mRID codingScheme="A01">10YFR-RTE------C</in_Domain.mRID>
    <out_Domain.mRID codingScheme="A01">10Y1001A1001A82H</out_Domain.mRID>
    <quantity_Measure_Unit.name>MAW</quantity_Measure_Unit.name>
    <curveType>A03</curveType>
    <Period>
      <timeInterval><start>2026-03-10T23:00Z</start><end>2026-03-11T23:00Z</end></timeInterval>
      <resolution>PT60M</resolution>
      <Point><position>1</position><quantity>250</quantity></Point>
      <Point><position>7</position><quantity>400</quantity></Point>
    </Period>
  </TimeSeries>
</Publication_MarketDocument>
