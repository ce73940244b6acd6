// The service answers `assets/uplot.js` from the uplot package, so the bundle leaves it out.
export { default } from 'uplot';
