// Elements and numbers. Text goes in as text nodes only, so no name or payload can become markup.
/* exported $, element, printable, setText, setOptions, fixed, count, utc, duration, debounced */
'use strict';

const $ = (id) => document.getElementById(id);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A direction mark in a name could make the text around it read backwards. */
const printable = (text) =>
  String(text).replace(/[\p{Cc}\p{Cf}]/gu, (sign) => `\\u${sign.codePointAt(0).toString(16).padStart(4, '0')}`);

/** Leaves a text alone that has not changed, so that a reader's selection outlives an update. */
function setText(target, text) {
  const shown = printable(text);
  if (target.textContent !== shown) {
    target.textContent = shown;
  }
  return target;
}

/** Takes [value, label] pairs. An open menu closes when it is filled, so it is filled only on a change. */
function setOptions(select, options, chosen = select.value) {
  const key = JSON.stringify(options);
  if (select.dataset.options !== key) {
    select.dataset.options = key;
    select.replaceChildren(...options.map(([value, label]) => setText(element('option', {value}), label)));
  }
  if (select.value !== chosen) {
    select.value = chosen;
  }
}

const fixed = (value, decimals) =>
  value === undefined
    ? '–'
    : value
        .toFixed(decimals)
        .replace(/^-(?=[0.]*$)/, '')
        .replace('-', '−');

const count = (value) => value.toLocaleString('en-US');

function utc(seconds, decimals = 0) {
  const time = new Date(Math.round(seconds * 1000));
  return isNaN(time)
    ? '–'
    : time
        .toISOString()
        .replace('T', ' ')
        .slice(0, decimals ? decimals - 4 : -5);
}

function duration(seconds) {
  const [size, unit] = [
    [86400, 'd'],
    [3600, 'h'],
    [60, 'min'],
  ].find(([each]) => seconds >= 2 * each) ?? [1, 's'];
  return `${+(seconds / size).toFixed(seconds / size < 10 ? 1 : 0)} ${unit}`;
}

function debounced(action) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, 150);
  };
}
