export { fromJsonDb, type JsonDbOptions } from '../dialects/json-server/from-json-db.ts'
