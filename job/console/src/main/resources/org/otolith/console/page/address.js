/* exported Address */

/** What the reader has chosen, kept in the address's fragment, so that a reload, a shared link and Back all show it. */
class Address {
  /** Browsers refuse a page that rewrites its address much more often, as a drag would. */
  static #WRITE_INTERVAL_MS = 350;

  /** Counts the arrivals at an address: by a link, by Back or by hand. The page's own writes do not count. */
  static visit = 0;

  static #hash = location.hash;
  static #values = new URLSearchParams(location.hash.slice(1));
  static #followers = [];
  static #resting = false;

  static {
    addEventListener('hashchange', () => {
      Address.#hash = location.hash;
      Address.#values = new URLSearchParams(location.hash.slice(1));
      Address.visit++;
      Address.#followers.forEach((follower) => follower());
    });
  }

  /** Empty if the address lacks the key. */
  static text(key) {
    return Address.#values.get(key) ?? '';
  }

  /** Undefined if the address has no finite number there. */
  static number(key) {
    const value = parseFloat(Address.text(key));
    return Number.isFinite(value) ? value : undefined;
  }

  /** An empty value removes its key. It adds no step to the browser's history. */
  static set(changes) {
    for (const [key, value] of Object.entries(changes)) {
      if ((value ?? '') === '') {
        Address.#values.delete(key);
      } else {
        Address.#values.set(key, value);
      }
    }
    Address.#flush();
  }

  /** Calls now, and at each visit. */
  static follow(follower) {
    Address.#followers.push(follower);
    follower();
  }

  /** Keeps a text box and a key the same. */
  static bind(input, key, onInput) {
    Address.follow(() => {
      input.value = Address.text(key);
    });
    input.oninput = () => {
      Address.set({[key]: input.value});
      onInput();
    };
  }

  static #flush() {
    const wanted = String(Address.#values);
    // If the hash is not the known one, the reader has just left, and the event is on its way.
    if (!Address.#resting && location.hash === Address.#hash && wanted !== location.hash.slice(1)) {
      history.replaceState(null, '', `#${wanted}`);
      Address.#hash = location.hash;
      Address.#resting = true;
      setTimeout(() => {
        Address.#resting = false;
        Address.#flush();
      }, Address.#WRITE_INTERVAL_MS);
    }
  }
}
