export { match } from '../../match/match.ts'
export type { Matcher } from '../../match/match-types.ts'
