import type { PathParams } from './types.ts'

/** The params that a pattern names. One that is not wholly known, such as `${base}/users/:id`, may have others. */
export type ParamsOf<Pattern extends string> = string extends Pattern
  ? PathParams
  : Pattern extends unknown
    ? Record<never, never> extends Record<Pattern, true>
      ? Flatten<Named<Pattern>> & PathParams
      : Flatten<Named<Pattern> & Numbered<Pattern>>
    : never

type Flatten<Parts> = { [Key in keyof Parts]: Parts[Key] } & {}

type Numbered<Pattern> = Pattern extends `${string}*${string}` ? { [wildcard: number]: string } : unknown

type Named<Pattern, Found = unknown> = Pattern extends `${infer Before}:${infer After}`
  ? Before extends `${string}\\`
    ? Named<After, Found>
    : After extends `${Letter}${string}`
      ? TakeName<After> extends [infer Name extends string, infer Rest]
        ? Named<SkipExpression<Rest>, Found & Param<Name, SkipExpression<Rest>, Before>>
        : Found
      : Named<After, Found>
  : Found

type TakeName<Text, Name extends string = ''> = Text extends `${infer First extends Letter | Digit}${infer Rest}`
  ? TakeName<Rest, `${Name}${First}`>
  : [Name, Text]

type SkipExpression<Text> = Text extends `(${string})${infer Rest}` ? Rest : Text

/** A repeated param is an array, but one string under `compat: 'msw3'`. */
type Param<Name extends string, Rest, Before> = Rest extends `*${string}`
  ? { [Key in Name]?: string | readonly string[] }
  : Rest extends `+${string}`
    ? { [Key in Name]: string | readonly string[] }
    : [Rest] extends
          ['?' | `?${'/' | '.' | '?' | '#'}${string}`] | (Before extends `${string}{${string}` ? [unknown] : never)
      ? { [Key in Name]?: string }
      : { [Key in Name]: string }

type Digit = CharacterOf<'0123456789'>
type Letter = CharacterOf<'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_'>

type CharacterOf<Text, Found extends string = never> = Text extends `${infer First}${infer Rest}`
  ? CharacterOf<Rest, Found | First>
  : Found
