/** The OpenAPI description, made on demand from the route table and the schemas that validate requests. */
import { z } from "zod";
import { VERSION } from "../../base/package.js";
import { API_ROOT, type Route } from "../shell/route.js";
import { refusal, REPLIES } from "./replies.js";

type JsonSchema = z.core.JSONSchema.JSONSchema;

export function describe(routes: readonly Route[]): object {
  const schemas: Record<string, unknown> = {};
  const jsonSchemaOf = (schema: z.ZodType): JsonSchema => {
    // As input, a query's values are text and a reply may gain fields.
    const text = JSON.stringify(z.toJSONSchema(schema, { io: "input" })).replaceAll(
      "#/$defs/",
      "#/components/schemas/",
    );
    const { $defs, ...rest } = JSON.parse(text) as JsonSchema;
    Object.assign(schemas, $defs);
    delete rest.$schema;
    return rest;
  };
  const json = (schema?: z.ZodType): object => ({ "application/json": { schema: schema ? jsonSchemaOf(schema) : {} } });

  const parametersOf = ({ path, query }: Route): object[] => {
    const { properties = {}, required = [] } = query ? jsonSchemaOf(query) : {};
    return [
      ...[...path.matchAll(/:(\w+)/g)].map(([, name]) => ({
        name,
        in: "path",
        required: true,
        schema: { type: "string" },
      })),
      ...Object.entries(properties).map(([name, schema]) => ({
        name,
        in: "query",
        required: required.includes(name),
        schema,
      })),
    ];
  };

  const operationOf = (route: Route): object => {
    const { method, path, summary, role, body, upload, produces } = route;
    const short = path.replace(API_ROOT, "");
    const file = upload && { required: true, content: { "application/octet-stream": {} } };
    return {
      operationId: `${method.toLowerCase()}_${short}`.replace(/\W+/g, "_").replace("__", "_"),
      summary,
      description: role === "anyone" ? "Open to anyone." : `Needs the ${role} role, where there are users.`,
      security: role === "anyone" ? [] : [{ token: [] }],
      parameters: parametersOf(route),
      requestBody: body ? { required: !body.safeParse({}).success, content: json(body) } : file,
      responses: {
        200: { description: "Done", content: produces ? { [produces]: {} } : json(REPLIES[`${method} ${short}`]) },
        default: { description: "Refused, and why", content: json(refusal) },
      },
    };
  };

  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes.filter(({ unlisted }) => !unlisted)) {
    (paths[route.path.replace(/:(\w+)/g, "{$1}")] ??= {})[route.method.toLowerCase()] = operationOf(route);
  }
  return {
    openapi: "3.1.0",
    info: { title: "maskwatch", version: VERSION },
    // Relative to this document, so that it holds under a proxy's sub-path.
    servers: [{ url: "../.." }],
    paths,
    components: { schemas, securitySchemes: { token: { type: "http", scheme: "bearer" } } },
  };
}
