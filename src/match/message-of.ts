/** By shape, since an error may come from another realm, and anything can be thrown. */
export function messageOf(thrown: unknown): string {
  return String((thrown as Partial<Error> | null | undefined)?.message ?? thrown)
}
