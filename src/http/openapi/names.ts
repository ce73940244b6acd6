// The names of the description's schemas. Generated clients use them as types, so a released name stays.
// An object that is not listed here is named after its parent and its field, as `ResultWelfare` is.
import type { TSchema } from 'typebox';
import { Audit, AuditEvent, OrderRef } from '../../market/audit.js';
import { Checked } from '../../market/checked.js';
import { Decisions } from '../../market/decisions.js';
import { AreaResult, Exchange, Party, RegionIncome, ScheduledExchanges } from '../../market/exchanges.js';
import { PRODUCTS } from '../../market/products/products.js';
import { BookResult, HubResult, LineResult, RegionResult, Result, ZoneResult } from '../../market/result.js';
import {
  DecoupledInput,
  LineInput,
  LineSetInput,
  OptionsInput,
  OrderBookInput,
  RegionInput,
  ZoneInput,
} from '../../market/session.js';
import { Warning } from '../../market/warnings.js';
import { FlowExplanation, OrderExplanation, PriceExplanation, Step } from '../../reports/explain/explanation.js';
import { Overview } from '../../reports/kpis/overview-schema.js';
import { ConstraintUse, Kpis, ProductUse, Rejections } from '../../reports/kpis/schema.js';
import { Portal } from '../../reports/portal/schema.js';
import { REPORTS } from '../../reports/report.js';
import {
  BookUpload,
  Extension,
  GateSettings,
  NetworkUpdate,
  Rerun,
  SessionPost,
} from '../../service/intake/requests.js';
import { FailureView, ProblemList, ReplayView, SessionView } from '../../service/session/status.js';
import { KpiRange } from '../monitor/range.js';
import { pascalCase } from '../operations.js';
import { ProblemDetails } from '../problem.js';
import { reportSchema } from '../reports/tables.js';
import { BookList } from '../routes/books.js';
import { Health } from '../routes/health.js';
import { NetworkView, ReceiptList } from '../routes/network.js';
import { Created, Page } from '../routes/sessions.js';
import { ReceiptView } from '../schemas.js';

function ofProducts(contract: 'input' | 'result', suffix: string): Record<string, TSchema> {
  return Object.fromEntries(
    Object.values(PRODUCTS).map((product) => [pascalCase(product.noun) + suffix, product[contract]]),
  );
}

/** What clients send. Where an answer gives one back, its open form is named `Stored…`. */
export const REQUESTS: Record<string, TSchema> = {
  Session: SessionPost,
  Zone: ZoneInput,
  Line: LineInput,
  LineSet: LineSetInput,
  Region: RegionInput,
  OrderBook: OrderBookInput,
  OrderBookUpload: BookUpload,
  ...ofProducts('input', ''),
  Decoupling: DecoupledInput,
  Options: OptionsInput,
  ...{ GateSettings, NetworkUpdate, Extension, Rerun },
};

export const ANSWERS: Record<string, TSchema> = {
  ...{ Result, ZoneResult, HubResult, LineResult, RegionResult, AreaResult, RegionIncome, Warning },
  OrderBookResult: BookResult,
  ...ofProducts('result', 'Result'),
  ...{ ScheduledExchanges, Exchange, Party },
  ...{ Audit, AuditEvent, OrderRef, Decisions },
  ...{ Kpis, KpiRange, ProductUse, ConstraintUse, Rejections, Overview, Portal },
  ...{ PriceExplanation, OrderExplanation, FlowExplanation, ExplanationStep: Step },
  ...Object.fromEntries(
    Object.entries(REPORTS).map(([name, table]) => [`${pascalCase(name)}Report`, reportSchema(table)]),
  ),
  SessionStatus: SessionView,
  SessionCreated: Created,
  SessionPage: Page,
  Network: NetworkView,
  OrderBookList: BookList,
  Receipt: ReceiptView,
  ...{ ReceiptList, Health },
  Replay: ReplayView,
  Failure: FailureView,
  Check: Checked,
  Problem: ProblemDetails,
  InputProblem: ProblemList.items,
};
