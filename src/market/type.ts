// TypeBox's schema builder. Its 700 modules take a quarter of a second to import, so the build bundles this file.
/*! TypeBox, (c) Haydn Paterson, under the MIT licence: see the typebox package, on which this one depends. */
export { default } from 'typebox';
