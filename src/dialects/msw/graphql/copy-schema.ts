import type * as GraphQL from 'graphql'
import { kindOf } from '../../../match/kind.ts'

type Members = Record<string, { type: GraphQL.GraphQLType; args?: Members }>

/** The parts of any named type's or directive's configuration that refer to other types. */
interface Config {
  name: string
  fields?: Members
  args?: Members
  interfaces?: readonly GraphQL.GraphQLType[]
  types?: readonly GraphQL.GraphQLType[]
}

/**
 * The same schema out of new types, so that the user's stays as it is. The library cannot do this itself: it
 * refuses a schema from another copy of it, and a test runner often gives the test its ESM copy and us the CJS one.
 */
export function copySchema(library: typeof GraphQL, schema: GraphQL.GraphQLSchema): GraphQL.GraphQLSchema {
  const builtIn = [...library.specifiedScalarTypes, ...library.introspectionTypes]
  const copies = new Map<string, unknown>(builtIn.map((type) => [type.name, type]))

  const construct = (original: object, argument: unknown): unknown =>
    new (library[kindOf(original) as keyof typeof GraphQL] as new (given: unknown) => unknown)(argument)

  const copyMembers = (members: Members): object =>
    Object.fromEntries(
      Object.entries(members).map(([name, member]) => [
        name,
        { ...member, type: copyType(member.type), ...(member.args && { args: copyMembers(member.args) }) },
      ]),
    )

  // Types refer to one another in circles, so what they hold is given as functions.
  const copyDefinition = (original: { toConfig(): unknown }): unknown => {
    const { fields, args, interfaces, types, ...rest } = original.toConfig() as Config
    return construct(original, {
      ...rest,
      args: args && copyMembers(args),
      fields: fields && ((): object => copyMembers(fields)),
      interfaces: interfaces && ((): unknown[] => interfaces.map(copyType)),
      types: types && ((): unknown[] => types.map(copyType)),
    })
  }

  const copyType = (type: GraphQL.GraphQLType): unknown => {
    if ('ofType' in type) return construct(type, copyType(type.ofType))
    if (!copies.has(type.name)) copies.set(type.name, copyDefinition(type))
    return copies.get(type.name)
  }

  const { query, mutation, subscription, types, directives, ...rest } = schema.toConfig()
  return new library.GraphQLSchema({
    ...rest,
    query: query && copyType(query),
    mutation: mutation && copyType(mutation),
    subscription: subscription && copyType(subscription),
    types: types.map(copyType),
    directives: directives.map(copyDefinition),
  } as GraphQL.GraphQLSchemaConfig)
}
