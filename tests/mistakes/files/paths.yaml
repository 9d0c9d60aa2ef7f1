/trips:
  get:
    operationId: list
    #! warning[undefined-name] the scope `write`
    security: [{login: [write]}]
    responses: {'204': {description: None}}
/ports: {$ref: ports.yaml}
#! error[url-variable-undeclared] has no path parameter
/ports/{id}:
  get: {responses: {'204': {description: None}}}
