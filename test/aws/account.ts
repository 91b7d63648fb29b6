// An account on loopback. moto has the table, the bucket, the queue, the secrets and the bus, each made from the
// template's own properties. It has no Ed25519 and runs functions only in Docker, so KMS and Lambda are stood in for.
import { fork } from "node:child_process";
import { generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { CreateTableCommand, DynamoDBClient } from "@aws-sdk/client-dynamodb";
import { CreateEventBusCommand, EventBridgeClient } from "@aws-sdk/client-eventbridge";
import { CreateBucketCommand, PutBucketVersioningCommand, S3Client } from "@aws-sdk/client-s3";
import { CreateSecretCommand, SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { CreateQueueCommand, DeleteMessageCommand, ReceiveMessageCommand, SQSClient } from "@aws-sdk/client-sqs";
import { startGateway } from "../../infra/local/gateway.ts";
import { close, listen } from "../../infra/local/listen.ts";
import { startMoto } from "./tools.ts";

export const ADMIN_KEY = "admin-key-of-the-tests";

/** Each makes a resource, and gives what the functions know it by. */
const MAKERS = {
  async "AWS::DynamoDB::Table"({ dynamodb }, TableName, { KeySchema, AttributeDefinitions, BillingMode }) {
    await dynamodb.send(new CreateTableCommand({ TableName, KeySchema, AttributeDefinitions, BillingMode }));
    return TableName;
  },
  async "AWS::S3::Bucket"({ s3 }, id, { VersioningConfiguration }) {
    const Bucket = id.toLowerCase();
    await s3.send(new CreateBucketCommand({ Bucket, CreateBucketConfiguration: { LocationConstraint: "eu-west-1" } }));
    await s3.send(new PutBucketVersioningCommand({ Bucket, VersioningConfiguration }));
    return Bucket;
  },
  async "AWS::SQS::Queue"({ sqs }, id, { RedrivePolicy: _, ...properties }) {
    const Attributes = Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, `${value}`]));
    const QueueName = properties.FifoQueue ? `${id}.fifo` : id;
    return (await sqs.send(new CreateQueueCommand({ QueueName, Attributes }))).QueueUrl;
  },
  async "AWS::SecretsManager::Secret"({ secrets }, Name) {
    const SecretString = Name.includes("AdminKey") ? ADMIN_KEY : randomUUID();
    return (await secrets.send(new CreateSecretCommand({ Name, SecretString }))).ARN;
  },
  async "AWS::Events::EventBus"({ events }, _, { Name }) {
    return (await events.send(new CreateEventBusCommand({ Name }))).EventBusArn;
  },
};

export class Account {
  /** By logical id, what a resource is known by. A key or a function is known by that id itself. */
  names = new Map();
  /** What the functions have printed. */
  logs = "";
  #keys = new Map();
  #functions = new Map();

  async start() {
    this.moto = await startMoto();
    const settings = { endpoint: this.moto.url };
    this.clients = {
      dynamodb: new DynamoDBClient(settings),
      s3: new S3Client(settings),
      sqs: new SQSClient(settings),
      secrets: new SecretsManagerClient(settings),
      events: new EventBridgeClient(settings),
    };
    this.standIn = createServer(async (request, response) => {
      const isLambda = request.url.includes("/functions/");
      const body = await json(request);
      response.end(JSON.stringify(isLambda ? await this.#serveLambda(request, response, body) : this.#serveKms(body)));
    });
    this.standInUrl = await listen(this.standIn);
    this.gateway = await startGateway(0);
    const api = (event) => this.invoke("api", event);
    this.gateway.open({ api, sandboxedApi: api, download: async () => false, onFailure: () => {} });
  }

  /** Makes the resources that are new, and starts every function afresh with its settings. */
  async deploy({ folder, resources }) {
    for (const [id, { Type, Properties }] of Object.entries(resources)) {
      if (Type in MAKERS && !this.names.has(id)) this.names.set(id, await MAKERS[Type](this.clients, id, Properties));
    }
    this.#stopFunctions();
    for (const [id, { Type, Properties }] of Object.entries(resources)) {
      if (Type === "AWS::Lambda::Function") this.#functions.set(id, this.#load(folder, Properties));
    }
  }

  #load(folder, { Code, Environment }) {
    const resolve = (value) => {
      const id = value.Ref ?? value["Fn::GetAtt"]?.[0];
      return id === undefined ? value : (this.names.get(id) ?? id);
    };
    const env = {
      ...process.env,
      ...Object.fromEntries(Object.entries(Environment.Variables).map(([name, value]) => [name, resolve(value)])),
      AWS_ENDPOINT_URL: this.moto.url,
      AWS_ENDPOINT_URL_KMS: this.standInUrl,
      AWS_ENDPOINT_URL_LAMBDA: this.standInUrl,
    };
    const bundle = join(folder, `asset.${Code.S3Key.replace(".zip", "")}`, "index.mjs");
    const child = fork("test/aws/invoke.mjs", [bundle], { env, execArgv: [], silent: true });
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (this.logs += text));
    return child;
  }

  findName(part) {
    return [...this.names].find(([id]) => id.includes(part))[1];
  }

  /** `name` is a function's name, or its logical id. */
  invoke(name, event) {
    const [, child] = [...this.#functions].find(([id]) => id === name || id.includes(`Functions${name}Function`));
    const id = randomUUID();
    return new Promise((resolve, reject) => {
      child.on("message", function listener(reply) {
        if (reply.id !== id) return;
        child.off("message", listener);
        if ("message" in reply) reject(new Error(reply.message));
        else resolve(reply.answer);
      });
      child.send({ id, event });
    });
  }

  async #serveLambda(request, response, event) {
    const invocation = this.invoke(request.url.split("/")[3], event).catch(() => {
      if (!response.headersSent) response.setHeader("x-amz-function-error", "Unhandled");
    });
    if (request.headers["x-amz-invocation-type"] !== "Event") return (await invocation) ?? null;
    response.statusCode = 202;
    return null;
  }

  #serveKms({ KeyId, Message }) {
    if (!this.#keys.has(KeyId)) this.#keys.set(KeyId, generateKeyPairSync("ed25519"));
    const { publicKey, privateKey } = this.#keys.get(KeyId);
    if (Message === undefined)
      return { PublicKey: publicKey.export({ type: "spki", format: "der" }).toString("base64") };
    return { Signature: sign(null, Buffer.from(Message, "base64"), privateKey).toString("base64") };
  }

  /** Takes what is in the queue to ingest, as Lambda's poller would. */
  async drainQueue() {
    const { sqs } = this.clients;
    const QueueUrl = this.findName("Reports");
    const receive = new ReceiveMessageCommand({
      QueueUrl,
      MaxNumberOfMessages: 10,
      MessageSystemAttributeNames: ["All"],
    });
    for (;;) {
      const { Messages = [] } = await sqs.send(receive);
      if (Messages.length === 0) return;
      const Records = Messages.map(({ MessageId, Body, Attributes }) => ({
        messageId: MessageId,
        body: Body,
        attributes: Attributes,
      }));
      const { batchItemFailures } = await this.invoke("ingest", { Records });
      if (batchItemFailures.length > 0) throw new Error(`ingest failed: ${this.logs}`);
      for (const { ReceiptHandle } of Messages) await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
    }
  }

  #stopFunctions() {
    for (const child of this.#functions.values()) child.kill();
    this.#functions.clear();
  }

  async stop() {
    this.#stopFunctions();
    this.moto?.stop();
    await this.gateway?.stop();
    if (this.standIn) await close(this.standIn);
  }
}
