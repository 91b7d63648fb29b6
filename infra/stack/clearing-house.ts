import type { DomainName, HttpApi } from "aws-cdk-lib/aws-apigatewayv2";
import { EventBus, type IEventBus } from "aws-cdk-lib/aws-events";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { ISecret } from "aws-cdk-lib/aws-secretsmanager";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import { Construct } from "constructs";
import { createAlarms, createAlarmTopic } from "./alarms.ts";
import { createDashboard } from "./dashboard.ts";
import { Data } from "./data.ts";
import { Functions } from "./functions.ts";
import { createGateway } from "./gateway.ts";
import { type ClearingHouseProps, checkProps } from "./props.ts";

/** The whole service: its API and console, queue, storage, schedule, signing key, dashboard and alarms. */
export class ClearingHouse extends Construct {
  /** Its `apiEndpoint` is the service's URL. */
  readonly api: HttpApi;
  /** Where the prop `domain` is given. Point the name at its `regionalDomainName`. */
  readonly domain?: DomainName;
  /** Holds the admin's key, as plain text. */
  readonly adminSecret: ISecret;
  readonly alarmTopic: ITopic;
  readonly eventBus: IEventBus;
  /** The function that hands over to a new signing key, and recovers a restored table. */
  readonly upkeep: IFunction;

  constructor(scope: Construct, id: string, props: ClearingHouseProps = {}) {
    super(scope, id);
    checkProps(props);
    this.alarmTopic = props.alarmTopic ?? createAlarmTopic(this);
    this.eventBus = props.eventBus ?? new EventBus(this, "Events");

    const data = new Data(this, "Data", props);
    const functions = new Functions(this, "Functions", { ...props, data, eventBus: this.eventBus });
    const { api, domain } = createGateway(this, functions, props);
    this.api = api;
    this.domain = domain;
    this.adminSecret = data.adminSecret;
    this.upkeep = functions.named.upkeep;

    const watched = { api, data, functions };
    createDashboard(this, watched, createAlarms(this, watched, this.alarmTopic));
  }
}
