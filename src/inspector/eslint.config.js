import js from "@eslint/js";
import globals from "globals";

// Text from programs must stay text.
const parsersOfMarkup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property }));

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: "error", "prefer-const": "error", "no-restricted-properties": ["error", ...parsersOfMarkup] },
  },
];
