// Europe's bidding zones. Points are [longitude, latitude]; countries have their names in world-atlas.

const box = (west, south, east, north) => `${west} ${south}, ${east} ${south}, ${east} ${north}, ${west} ${north}`;

/**
 * Each part takes what its polygon holds of what the parts before it left; the rest keeps the country's name.
 * The polygons are sketches, good to some tens of kilometres.
 */
export const CUTS = {
  Denmark: { DK2: '10.98 54.4, 10.98 55.2, 10.8 55.65, 10.8 56, 11.5 56.3, 16 56.3, 16 54.4' },
  France: { Corsica: box(8.3, 41.3, 9.8, 43.1) },
  Italy: {
    SARD: box(7.8, 38.7, 10, 41.35),
    SICI: '11.5 35, 11.5 38.9, 15.4 38.9, 15.67 38.3, 15.55 38, 15.55 35',
    CALA: '15 37.5, 15 39.9, 15.75 39.93, 16.35 39.92, 16.62 40.12, 17.6 39.6, 17.6 37.5',
    NORD: `6 43.5, 9.6 43.9, 10.02 44.04, 9.72 44.38, 10.6 44.13, 11.4 44.2, 11.8 43.85, 12.2 43.75, 12.76 43.97,
      14.2 44.6, 14.2 47.5, 6 47.5`,
    CNOR: `9 42.1, 11.45 42.36, 11.9 42.85, 12.2 43.6, 12.75 43.4, 12.95 42.95, 13.35 42.7, 13.92 42.9, 14.6 43.3,
      14.6 45, 9 45`,
    CSUD: `10 39.5, 15.3 39.7, 15.64 40.04, 15.8 40.3, 15.4 40.75, 15.55 41, 15 41.45, 14.5 41.4, 14 41.5, 14 41.7,
      14.45 41.8, 14.78 42.07, 15 42.5, 15 44, 10 44`,
  },
  Norway: {
    NO4: '9 65.2, 11.5 64.7, 14.5 64.4, 33 66, 33 72, 9 72',
    NO3: '4 61.2, 6.3 61.3, 7.5 61.7, 9.3 61.75, 10.2 62.4, 11.4 62.7, 15 62.7, 15 66, 4 66',
    NO5: '4 60, 6 60.1, 7.3 60.35, 8.6 60.3, 9.2 60.6, 8.2 61.1, 8.2 62, 4 62',
    NO2: '4 57, 4 61, 8.6 60.5, 9.2 59.9, 10 59.55, 10.55 59.45, 10.55 57',
  },
  Russia: { Crimea: box(32, 44, 36.62, 46.4) },
  Sweden: {
    SE4: '11 56.9, 13.5 57.05, 15 57.1, 16.5 57.25, 17.4 57.5, 17.4 55, 11 55',
    SE3: '10 61.7, 12.2 61.7, 14.2 61.5, 15.6 61.1, 17.3 60.85, 21 60.85, 21 55, 10 55',
    SE2: '11 66.4, 14.6 66.2, 16.5 65.7, 19 64.9, 21 64.3, 23 64, 23 60, 11 60',
  },
  'United Kingdom': { 'Northern Ireland': '-8.5 53.9, -8.5 55.4, -6.2 55.35, -5.3 54.7, -5.3 53.9' },
};

/**
 * [its names, where its label goes, its parts]. Names match whatever their case and punctuation. A place whose first
 * name is an id in src/market/bidding-zones.ts has that zone's EIC too.
 */
export const PLACES = [
  ['AL Albania', [20, 41], ['Albania']],
  ['AT Austria AUST', [14.2, 47.6], ['Austria']],
  ['BA Bosnia', [18, 44], ['Bosnia and Herz.']],
  ['BE Belgium', [4.3, 50.5], ['Belgium']],
  ['BG Bulgaria', [25.2, 42.7], ['Bulgaria']],
  ['CH Switzerland SVIZ', [8, 46.9], ['Switzerland']],
  ['CORS Corsica', [9.1, 42.2], ['Corsica']],
  ['CY Cyprus 10YCY-1001A0003J', [33.1, 35], ['Cyprus', 'N. Cyprus']],
  ['CZ Czechia Czech-Republic', [15, 49.9], ['Czechia']],
  ['DE DE-LU Germany GER 10Y1001A1001A83F 10YCB-GERMANY--8', [10.1, 51], ['Germany', 'Luxembourg']],
  ['DE-AT-LU DE-AT 10Y1001A1001A63L', [10.1, 51], ['Germany', 'Luxembourg', 'Austria']],
  ['DK Denmark 10Y1001A1001A65H', [9.2, 56.1], ['Denmark', 'DK2']],
  ['DK1 DK-DK1 DK-W', [8.8, 56.1], ['Denmark']],
  ['DK2 DK-DK2 DK-E', [12, 55.1], ['DK2']],
  ['EE Estonia', [25.8, 58.9], ['Estonia']],
  ['ES Spain España', [-3.2, 40.2], ['Spain']],
  ['FI Finland', [26, 62.8], ['Finland', 'Åland']],
  ['FR France FRAN', [2.3, 46.8], ['France', 'Corsica']],
  ['GB UK Great-Britain United-Kingdom', [-1.6, 52.7], ['United Kingdom']],
  ['GR EL Greece GREC', [22, 39.4], ['Greece']],
  ['HR Croatia', [17, 45.1], ['Croatia']],
  ['HU Hungary', [19.6, 46.9], ['Hungary']],
  ['IE SEM IE-SEM I-SEM Ireland ROI 10YIE-1001A00010', [-8, 53.2], ['Ireland', 'Northern Ireland']],
  ['IT Italy', [12.3, 43], ['NORD', 'CNOR', 'CSUD', 'Italy', 'CALA', 'SICI', 'SARD']],
  ['NORD IT-NORD IT-North IT-NO', [9.6, 45.4], ['NORD']],
  ['CNOR IT-CNOR IT-Centre-North IT-CNO', [11.3, 43.4], ['CNOR']],
  ['CSUD IT-CSUD IT-Centre-South IT-CSO', [13.3, 41.7], ['CSUD']],
  ['SUD IT-SUD IT-South IT-SO', [16.6, 40.8], ['Italy']],
  ['CALA IT-CALA IT-Calabria IT-CA', [16.5, 38.8], ['CALA']],
  ['SICI IT-SICI IT-Sicily IT-SIC', [13.9, 37.5], ['SICI']],
  ['SARD IT-SARD IT-Sardinia IT-SAR', [9, 40.1], ['SARD']],
  ['LT Lithuania', [23.7, 55.1], ['Lithuania']],
  ['LU Luxembourg 10YLU-CEGEDEL-NQ', [6.1, 49.7], ['Luxembourg']],
  ['LV Latvia', [26, 56.8], ['Latvia']],
  ['MA Morocco', [-5.3, 34.4], ['Morocco']],
  ['MD Moldova 10Y1001A1001A990', [28.6, 47.2], ['Moldova']],
  ['ME Montenegro MONT', [19.2, 42.8], ['Montenegro']],
  ['MK North-Macedonia', [21.7, 41.6], ['Macedonia']],
  ['MT Malta MALT 10Y1001A1001A93C', [14.4, 35.9], ['Malta']],
  ['NI NIE GB-NIR Northern-Ireland 10Y1001A1001A016', [-6.7, 54.7], ['Northern Ireland']],
  ['NL Netherlands', [5.7, 52.6], ['Netherlands']],
  ['NO Norway 10YNO-0--------C', [9, 61], ['Norway', 'NO2', 'NO3', 'NO4', 'NO5']],
  ['NO1 NO-NO1', [11, 60.8], ['Norway']],
  ['NO2 NO-NO2', [7.5, 58.8], ['NO2']],
  ['NO3 NO-NO3', [9.6, 63.1], ['NO3']],
  ['NO4 NO-NO4', [15.4, 67.9], ['NO4']],
  ['NO5 NO-NO5', [6, 60.9], ['NO5']],
  ['PL Poland', [19.3, 52.1], ['Poland']],
  ['PT Portugal', [-8.2, 39.6], ['Portugal']],
  ['RO Romania', [25, 45.8], ['Romania']],
  ['RS Serbia', [20.9, 44.2], ['Serbia']],
  ['SE Sweden 10YSE-1--------K', [15, 60], ['Sweden', 'SE2', 'SE3', 'SE4']],
  ['SE1 SE-SE1', [20.6, 66.5], ['Sweden']],
  ['SE2 SE-SE2', [16, 63.4], ['SE2']],
  ['SE3 SE-SE3', [15.3, 59.3], ['SE3']],
  ['SE4 SE-SE4', [14.8, 56.5], ['SE4']],
  ['SI Slovenia SLOV', [14.3, 45.8], ['Slovenia']],
  ['SK Slovakia', [19.8, 48.9], ['Slovakia']],
  ['TR Turkey Türkiye 10YTR-TEIAS----W', [33.5, 39.2], ['Turkey']],
  ['UA UA-IPS Ukraine 10Y1001C--00003F', [31, 49.3], ['Ukraine', 'Crimea']],
  ['XK Kosovo 10Y1001C--00100H', [20.9, 42.6], ['Kosovo']],
];
