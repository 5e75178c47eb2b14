export { defineExtension, type Extension } from '../../dialects/data/collection/collection.ts'
