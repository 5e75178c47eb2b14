const NAMES = [
  ...['XMLHttpRequest', 'WebSocket', 'EventTarget', 'Event', 'ProgressEvent', 'MessageEvent', 'CloseEvent'],
  ...['Blob', 'File', 'FileReader', 'FormData', 'DOMParser', 'XMLSerializer', 'document', 'location'],
]

/** Puts a window's classes on the global object until the test ends, as a test runner's environment does. */
export function useWindow(t, window, names = NAMES) {
  // Node builds its own Fetch classes on first use, from whatever `EventTarget` and `Blob` are then.
  void Response
  for (const name of names) {
    const original = Object.getOwnPropertyDescriptor(globalThis, name)
    Object.defineProperty(globalThis, name, { value: window[name], configurable: true, writable: true })
    t.after(() => (original ? Object.defineProperty(globalThis, name, original) : delete globalThis[name]))
  }
}
