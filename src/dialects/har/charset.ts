import { toValidText } from '../../engine/http/bytes.ts'

/** What Windows-1252 has at the bytes 0x80 to 0x9f. Elsewhere it is Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ'

/** Chromium reads `text/*` without a charset as Windows-1252, so a HAR has `cafÃ©` where the server sent `café`. */
export function undoMisreading(text: string, type: string): string {
  if (!/^text\//i.test(type) || /charset=/i.test(type) || !/[\xc2-\xf4]/.test(text)) return text
  const codes = Array.from(text, (character) => {
    const position = WINDOWS_1252.indexOf(character)
    return position === -1 ? character.charCodeAt(0) : 0x80 + position
  })
  return codes.some((code) => code > 0xff) ? text : (toValidText(Uint8Array.from(codes)) ?? text)
}

/** A HAR holds text as the browser decoded it, and it goes out as UTF-8. */
export function asUtf8(type: string, text: string): string {
  return /[\u0080-\uffff]/.test(text) ? type.replace(/charset=(?!"?utf-8)[^;]*/i, 'charset=utf-8') : type
}
