import { Duration, RemovalPolicy } from "aws-cdk-lib";
import { AttributeType, BillingMode, type ITable, Table } from "aws-cdk-lib/aws-dynamodb";
import { Key, KeySpec, KeyUsage } from "aws-cdk-lib/aws-kms";
import { BlockPublicAccess, Bucket, BucketEncryption } from "aws-cdk-lib/aws-s3";
import { Secret } from "aws-cdk-lib/aws-secretsmanager";
import { DeduplicationScope, FifoThroughputLimit, Queue, QueueEncryption } from "aws-cdk-lib/aws-sqs";
import { Construct } from "constructs";
import { TABLE } from "../../functions/aws/names.ts";
import { UPLOADS_PREFIX } from "../../lib/service/storage/addresses.ts";
import { QUEUE, UPLOAD_KEPT_DAYS } from "../settings.ts";
import { acknowledge } from "./acknowledge.ts";
import type { ClearingHouseProps } from "./props.ts";

/** As far back as DynamoDB restores a table, so that a restored one still finds its blobs. */
const RECOVERY = Duration.days(35);

/** Data outlives an update and the stack's deletion. Only the rollback of a failed first deployment removes it. */
export const KEPT = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;

/** Everything that holds state. A changed id here would orphan it. */
export class Data extends Construct {
  /** The one in use. */
  readonly table: ITable;
  readonly bucket: Bucket;
  readonly queue: Queue;
  readonly deadLetters: Queue;
  readonly signingKey: Key;
  /** The key that signs until it has handed over to that one. */
  readonly formerSigningKey?: Key;
  readonly receiptSecret: Secret;
  readonly adminSecret: Secret;

  constructor(scope: Construct, id: string, props: ClearingHouseProps) {
    super(scope, id);
    const { protect = false, restoredTable, signingKeyGeneration: generation = 1, formerKeyLost = false } = props;

    const ownTable = new Table(this, "Table", {
      partitionKey: { name: TABLE.partitionKey, type: AttributeType.STRING },
      sortKey: { name: TABLE.sortKey, type: AttributeType.STRING },
      billingMode: BillingMode.PAY_PER_REQUEST,
      pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
      deletionProtection: protect,
      removalPolicy: KEPT,
    });
    this.table = restoredTable === undefined ? ownTable : Table.fromTableName(this, "RestoredTable", restoredTable);

    this.bucket = new Bucket(this, "Bucket", {
      encryption: BucketEncryption.S3_MANAGED,
      blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
      enforceSSL: true,
      versioned: true,
      lifecycleRules: [
        { noncurrentVersionExpiration: RECOVERY, expiredObjectDeleteMarker: true },
        {
          prefix: UPLOADS_PREFIX,
          expiration: Duration.days(UPLOAD_KEPT_DAYS),
          noncurrentVersionExpiration: Duration.days(1),
        },
      ],
      removalPolicy: KEPT,
    });
    acknowledge(
      this.bucket,
      "S1",
      "Only the functions and the links that the API signs reach it, and the API is logged.",
    );

    const fifo = {
      fifo: true,
      encryption: QueueEncryption.SQS_MANAGED,
      enforceSSL: true,
      retentionPeriod: Duration.seconds(QUEUE.retentionSeconds),
      removalPolicy: KEPT,
    };
    this.deadLetters = new Queue(this, "DeadLetters", fifo);
    this.queue = new Queue(this, "Reports", {
      ...fifo,
      // Without these two, all operators together would share 300 messages a second.
      deduplicationScope: DeduplicationScope.MESSAGE_GROUP,
      fifoThroughputLimit: FifoThroughputLimit.PER_MESSAGE_GROUP_ID,
      visibilityTimeout: Duration.seconds(QUEUE.visibilitySeconds),
      deadLetterQueue: { queue: this.deadLetters, maxReceiveCount: QUEUE.maxReceiveCount },
    });

    this.signingKey = createSigningKey(this, generation);
    if (generation > 1 && !formerKeyLost) this.formerSigningKey = createSigningKey(this, generation - 1);

    // Receipts carry their key's certificate, so nothing is lost with this secret.
    this.receiptSecret = new Secret(this, `ReceiptKey${generation}`, {
      description: "The key with which edgefair signs receipts is derived from this",
      generateSecretString: { passwordLength: 64, excludePunctuation: true },
    });
    acknowledge(this.receiptSecret, "SMG4", "It is replaced with each new signing key.");

    this.adminSecret = new Secret(this, "AdminKey", {
      description: "The admin's key for edgefair's API",
      generateSecretString: { passwordLength: 48, excludePunctuation: true },
      removalPolicy: KEPT,
    });
    acknowledge(this.adminSecret, "SMG4", "People hold this key, so they choose when to replace it, with one command.");
  }
}

function createSigningKey(scope: Construct, generation: number): Key {
  return new Key(scope, generation === 1 ? "SigningKey" : `SigningKey${generation}`, {
    description: "Signs edgefair's rounds. Operators pin its public half.",
    keySpec: KeySpec.ECC_NIST_EDWARDS25519,
    keyUsage: KeyUsage.SIGN_VERIFY,
    removalPolicy: KEPT,
  });
}
