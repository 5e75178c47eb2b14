import { web } from '../../engine/runtime/platform.ts'
import { originOf } from '../../engine/url/origin.ts'
import type { UrlParts } from '../../engine/url/pattern.ts'

const EXTENSIONS =
  'css scss less js mjs jsx mjsx ts mts tsx mtsx html ttf otf woff woff2 eot gif jpg jpeg png avif webp svg ico ' +
  'mp4 webm ogg mov mp3 wav flac aac pdf txt csv json xml md zip tar gz rar 7z'

export function looksLikeAsset({ origin, path }: Omit<UrlParts, 'search'>): boolean {
  const extension = /\.(\w+)$/.exec(path)?.[1]?.toLowerCase()
  return (
    /^file:|\/\/fonts\.googleapis\.com$/.test(origin) ||
    /node_modules|@vite/.test(path) ||
    (extension !== undefined && EXTENSIONS.split(' ').includes(extension))
  )
}

/** Whether the URL looks like that of a script, style sheet, font, image, medium or document. */
export function isCommonAssetRequest(request: Request): boolean {
  const url = new web.URL(request.url)
  return looksLikeAsset({ origin: originOf(url), path: url.pathname })
}
