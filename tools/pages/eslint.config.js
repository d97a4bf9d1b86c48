import js from "@eslint/js";

export default [
  js.configs.recommended,
  // `tsc` knows the browser's names, and reports those that nothing defines.
  { rules: { "no-undef": "off", eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
];
