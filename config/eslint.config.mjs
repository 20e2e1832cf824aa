// The pages' scripts. They are joined into one, and each names what it takes and gives in its first comments.
const browser = `AbortSignal Blob DecompressionStream ImageData ResizeObserver Response TextDecoder URLSearchParams
  addEventListener atob clearTimeout devicePixelRatio document fetch history location requestAnimationFrame scrollTo
  setTimeout`;

const rules = `array-callback-return curly eqeqeq no-const-assign no-dupe-class-members no-dupe-keys no-eval
  no-implied-eval no-new-func no-redeclare no-self-compare no-shadow no-undef no-unreachable
  no-unused-private-class-members no-unused-vars no-var prefer-const use-isnan valid-typeof`;

const each = (words, value) => Object.fromEntries(words.split(/\s+/).map((word) => [word, value]));

export default [{
  files: ['job/console/src/main/resources/**/*.js'],
  languageOptions: {ecmaVersion: 2022, sourceType: 'script', globals: each(browser, 'readonly')},
  rules: {
    ...each(rules, 'error'),
    'no-restricted-properties': ['error', ...['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'write']
      .map((property) => ({property, message: 'Names and payloads are text, never markup.'}))],
  },
}];
