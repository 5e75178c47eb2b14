import type { Environment } from '../../dialects/wiremock/environment.ts'
import { ExtensionError, MappingError } from '../../dialects/wiremock/errors.ts'
import { isTemplated } from '../../dialects/wiremock/response.ts'
import { checkHelpers, isTemplate } from '../../dialects/wiremock/template/template.ts'
import type { Mapping } from '../../dialects/wiremock/types.ts'
import { toValidText } from '../../engine/http/bytes.ts'
import { messageOf } from '../../match/message-of.ts'
import type { BodyFiles } from './body-files.ts'

const POINTER = '/response/bodyFileName'

/** What would keep a mapping's body file from being served, as far as can be told before a request. */
export function checkBodyFile(
  { response }: Mapping,
  files: BodyFiles,
  environment: Environment,
): MappingError | undefined {
  const name = response.bodyFileName
  if (name === undefined || isTemplate(name)) return undefined
  const rendered = isTemplated(response, environment) && !response.transformerParameters?.disableBodyFileTemplating
  try {
    if (!files.has(name))
      return new MappingError(
        POINTER,
        `${JSON.stringify(name)} is not in __files. The mapping answers 500 until it is.`,
      )
    const content = rendered ? files.read(name, true) : undefined
    if (ArrayBuffer.isView(content)) checkHelpers(toValidText(content) ?? '', POINTER)
    return undefined
  } catch (error) {
    return error instanceof ExtensionError ? error : new MappingError(POINTER, messageOf(error))
  }
}
