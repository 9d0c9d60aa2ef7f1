# The rules of `spectral:oas`. Their ids, severities and places are Spectral's, so that a ruleset
# which extends it keeps its meaning. A `native` function is one of `mod.rs`.
formats: [oas2, oas3]

aliases:
  Operation: ["$.paths[*][get,put,post,delete,options,head,patch,trace]"]
  Parameter: ["$.paths[*].parameters[?(@.in)]", "#Operation.parameters[?(@.in)]"]

rules:
  # The document
  oas2-schema:
    description: The document follows the grammar of OpenAPI 2.
    formats: [oas2]
    <<: &structure
      message: "{{error}}"
      severity: error
      resolved: false
      given: $
      then: {function: {native: structure}}
  oas3-schema:
    description: The document follows the grammar of OpenAPI 3.
    formats: [oas3]
    <<: *structure
  no-$ref-siblings:
    description: Nothing stands beside a `$ref`.
    message: "{{error}}"
    severity: error
    formats: [oas2, oas3_0]
    resolved: false
    given: $..[?(@.$ref !== undefined)]
    then: {function: {native: ref-siblings}}
  no-eval-in-markdown:
    description: No title or description holds `eval(`.
    message: "the {{property}} holds `eval(`"
    given: $..[description,title]
    then: {function: pattern, functionOptions: {notMatch: 'eval\('}}
  no-script-tags-in-markdown:
    description: No title or description holds a script element.
    message: "the {{property}} holds `<script`"
    given: $..[description,title]
    then: {function: pattern, functionOptions: {notMatch: <script}}
  oas2-unused-definition:
    description: Something refers to each definition.
    message: "{{error}}"
    formats: [oas2]
    resolved: false
    given: $.definitions
    then:
      function: unreferencedReusableObject
      functionOptions: {reusableObjectsLocation: "#/definitions"}
  oas3-unused-component:
    description: Something refers to each component.
    message: "{{error}}"
    formats: [oas3]
    resolved: false
    given: $.components
    then: {function: {native: unused-components}}

  # Info
  info-contact:
    description: The document says whom to contact.
    message: "{{error}}"
    given: $
    then: {field: info.contact, function: truthy}
  contact-properties:
    description: A contact has a name, a URL and an email address.
    message: the contact needs `name`, `url` and `email`
    recommended: false
    given: $.info.contact
    then:
      - {field: name, function: truthy}
      - {field: url, function: truthy}
      - {field: email, function: truthy}
  info-description:
    description: The document describes the API.
    message: "{{error}}"
    given: $
    then: {field: info.description, function: truthy}
  info-license:
    description: The document names a licence.
    message: "{{error}}"
    recommended: false
    given: $
    then: {field: info.license, function: truthy}
  license-url:
    description: The licence has a URL.
    message: "{{error}}"
    recommended: false
    given: $
    then: {field: info.license.url, function: truthy}

  # Tags
  openapi-tags:
    description: The document declares tags.
    message: the document declares no `tags`
    recommended: false
    given: $
    then: &has-tags
      field: tags
      function: schema
      functionOptions: {schema: {type: array, minItems: 1}}
  openapi-tags-alphabetical:
    description: The tags are sorted by name.
    message: "{{error}}"
    recommended: false
    given: $.tags
    then: {function: alphabetical, functionOptions: {keyedBy: name}}
  openapi-tags-uniqueness:
    description: No two tags have one name.
    message: "{{error}}"
    severity: error
    given: $.tags
    then: {function: {native: unique-tags}}
  tag-description:
    description: Each tag is described.
    message: the tag has no `description`
    recommended: false
    given: $.tags[*]
    then: {field: description, function: truthy}

  # Servers
  oas2-api-host:
    description: The document names its host.
    message: "{{error}}"
    formats: [oas2]
    given: $
    then: {field: host, function: truthy}
  oas2-api-schemes:
    description: The document lists its URL schemes.
    message: the document lists no `schemes`
    formats: [oas2]
    given: $
    then:
      field: schemes
      function: schema
      functionOptions: {schema: {type: array, minItems: 1, items: {type: string}}}
  oas2-host-not-example:
    description: The host is a real one.
    message: the host is `example.com`
    formats: [oas2]
    recommended: false
    given: $.host
    then: &no-example {function: pattern, functionOptions: {notMatch: 'example\.com'}}
  oas2-host-trailing-slash:
    description: The host does not end in a slash.
    message: the host ends in `/`
    formats: [oas2]
    given: $.host
    then: {function: pattern, functionOptions: {notMatch: /$}}
  oas3-api-servers:
    description: The document lists its servers.
    message: the document lists no `servers`
    formats: [oas3]
    given: $
    then:
      field: servers
      function: schema
      functionOptions: {schema: {type: array, minItems: 1, items: {type: object}}}
  oas3-server-not-example.com:
    description: Each server is a real one.
    message: the server is at `example.com`
    formats: [oas3]
    recommended: false
    given: $.servers[*].url
    then: *no-example
  oas3-server-trailing-slash:
    description: No server URL ends in a slash.
    message: the server URL ends in `/`
    formats: [oas3]
    given: $.servers[*].url
    then: &no-last-slash {function: pattern, functionOptions: {notMatch: ./$}}
  oas3-server-variables:
    description: The variables of a server are those of its URL, and their values give URLs.
    message: "{{error}}"
    severity: error
    given:
      - $.servers[*]
      - $.paths[*].servers[*]
      - "#Operation.servers[*]"
      - "#Operation.responses[*].links[*].server"
      - $.components.links[*].server
    then: {function: {native: server-variables}}

  # Paths
  path-params:
    description: The variables of a path and its path parameters are the same.
    message: "{{error}}"
    severity: error
    given: $.paths
    then: {function: {native: path-parameters}}
  path-declarations-must-exist:
    description: Each variable of a path has a name.
    message: the path holds `{}`
    given: $.paths
    then: {field: "@key", function: pattern, functionOptions: {notMatch: "{}"}}
  path-keys-no-trailing-slash:
    description: No path ends in a slash.
    message: the path ends in `/`
    given: $.paths
    then: {field: "@key", <<: *no-last-slash}
  path-not-include-query:
    description: No path holds a query.
    message: the path holds `?`
    given: $.paths
    then: {field: "@key", function: pattern, functionOptions: {notMatch: '\?'}}

  # Operations
  operation-description:
    description: Each operation is described.
    message: "{{error}}"
    given: "#Operation"
    then: {field: description, function: truthy}
  operation-operationId:
    description: Each operation has an id.
    message: "{{error}}"
    given: "#Operation"
    then: {field: operationId, function: truthy}
  operation-operationId-unique:
    description: No two operations have one id.
    message: "{{error}}"
    severity: error
    given: $
    then: {function: {native: unique-operation-ids}}
  operation-operationId-valid-in-url:
    description: The id of an operation can stand in a URL.
    message: "`{{value}}` has a character that a URL cannot hold"
    given: "#Operation.operationId"
    then: {function: pattern, functionOptions: {notMatch: '[^\w.~:/?#\[\]@!$&''()*+,;=-]'}}
  operation-parameters:
    description: An operation has each parameter once, and at most one body.
    message: "{{error}}"
    given: "#Operation.parameters"
    then: {function: {native: unique-parameters}}
  operation-success-response:
    description: Each operation can succeed.
    message: "{{error}}"
    given: "#Operation.responses"
    then: {function: {native: success-response}}
  operation-tags:
    description: Each operation has a tag.
    message: the operation has no `tags`
    given: "#Operation"
    then: *has-tags
  operation-singular-tag:
    description: No operation has several tags.
    message: the operation has more than one tag
    recommended: false
    given: "#Operation.tags"
    then: {function: length, functionOptions: {max: 1}}
  operation-tag-defined:
    description: The document declares each tag that an operation has.
    message: "{{error}}"
    given: $
    then: {function: {native: tags-defined}}
  oas2-operation-formData-consume-check:
    description: An operation with form fields consumes a form.
    message: "{{error}}"
    formats: [oas2]
    given: "#Operation"
    then: {function: {native: form-consumed}}
  oas2-operation-security-defined:
    formats: [oas2]
    <<: &security
      description: The schemes and scopes that `security` names are declared.
      message: "{{error}}"
      given: $
      then: {function: {native: security-defined}}
  oas3-operation-security-defined:
    formats: [oas3]
    <<: *security
  oas2-parameter-description:
    formats: [oas2]
    given: ["#Parameter", "$.parameters[?(@.in)]"]
    <<: &parameter-description
      description: Each parameter is described.
      message: the parameter has no `description`
      recommended: false
      then: {field: description, function: truthy}
  oas3-parameter-description:
    formats: [oas3]
    given: ["#Parameter", "$.components.parameters[?(@.in)]"]
    <<: *parameter-description
  oas3-callbacks-in-callbacks:
    description: A callback has no callbacks of its own.
    message: the callback has callbacks of its own
    formats: [oas3]
    given: "#Operation.callbacks[*][*][*].callbacks"
    then: {function: undefined}
  oas3_1-servers-in-webhook:
    description: A webhook names no servers.
    message: the webhook names servers
    formats: [oas3_1, oas3_2]
    given: [$.webhooks.servers, "$.webhooks[*][*].servers"]
    then: {function: undefined}
  oas3_1-callbacks-in-webhook:
    description: A webhook has no callbacks.
    message: the webhook has callbacks
    formats: [oas3_1, oas3_2]
    given: $.webhooks[*][*].callbacks
    then: {function: undefined}

  # Schemas
  array-items:
    description: An array schema says what its items are.
    message: the array has no `items`
    severity: error
    resolved: false
    given: $..[?(@.type === 'array' || typeof @.type === 'object' && @.type.includes('array'))]
    then: {field: items, function: defined}
  typed-enum:
    description: The values of an `enum` have the schema's type.
    message: "{{error}}"
    given: $..[?(@.enum && @.type)]
    then: {function: {native: typed-enum}}
  duplicated-entry-in-enum:
    description: An `enum` lists each value once.
    message: "{{error}}"
    given: $..[?(@.enum && @property !== 'properties')].enum
    then: {function: schema, functionOptions: {schema: {uniqueItems: true}}}
  oas2-discriminator:
    description: The discriminator is a required property of its schema.
    message: "{{error}}"
    severity: error
    formats: [oas2]
    given: $.definitions[*]
    then: {function: {native: discriminator}}
  oas2-anyOf:
    description: A document of OpenAPI 2 does not use `anyOf`.
    message: OpenAPI 2 has no `anyOf`
    formats: [oas2]
    given: $..anyOf
    then: {function: undefined}
  oas2-oneOf:
    description: A document of OpenAPI 2 does not use `oneOf`.
    message: OpenAPI 2 has no `oneOf`
    formats: [oas2]
    given: $..oneOf
    then: {function: undefined}
  oas3_2-no-deprecated-xml-attribute:
    description: An XML attribute is declared with `nodeType`.
    message: "`attribute: true` is deprecated; write `nodeType: attribute`"
    formats: [oas3_2]
    given: $..[?(@property === 'xml' && @.attribute === true)]
    then: {function: undefined}

  # Examples
  oas3-examples-value-or-externalValue:
    description: An example is either written out or linked.
    message: "{{error}}"
    formats: [oas3]
    given:
      - $.components.examples[*]
      - $.components[parameters,headers][*].examples[*]
      - $.paths[*][*]..[content,parameters,headers][*].examples[*]
    then: {function: xor, functionOptions: {properties: [value, externalValue]}}
  oas2-valid-schema-example:
    formats: [oas2]
    given: $..[definitions,parameters,responses]..[?(@property !== 'properties' && @object())]
    <<: &schema-example
      description: The example and the default of a schema fit it.
      message: "{{error}}"
      severity: error
      then: {function: {native: schema-example}}
  oas3-valid-schema-example:
    formats: [oas3]
    given:
      - $.components.schemas..[?(@property !== 'properties' && @object())]
      - $..[content,headers,parameters]..[?(@property !== 'properties' && @object())]
    <<: *schema-example
  oas2-valid-media-example:
    formats: [oas2]
    given: $..responses..[?(@.schema && @.examples)]
    <<: &media-example
      description: An example beside a schema fits that schema.
      message: "{{error}}"
      severity: error
      then: {function: {native: media-example}}
  oas3-valid-media-example:
    formats: [oas3]
    given: $..[content,headers,parameters]..[?(@.schema && (@.examples || @.example !== undefined))]
    <<: *media-example
