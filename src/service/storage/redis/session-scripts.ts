// The scripts that change a session's hash. A blob is the field SHA256, or, if it was staged, the list that the field
// pieces:SHA256 names as "COUNT KEY".
import type { Redis, RedisValue } from 'ioredis';
import { blobsOf, type SessionRecord } from '../../session/record.js';
import { type Commit, droppedBlobs, INDEXES, indexesOf, sortKeyOf } from '../backend.js';
import { asBuffer } from '../blob.js';
import { indexKey, piecesKey, STAGED_KEY, sessionKey } from './keys.js';
import { LOST_PIECES, pieceCountOf } from './pieces.js';
import { unavailable } from './refusals.js';

export const PIECES = 'pieces:';

const OUTCOME = { changedMeanwhile: 0, done: 1, lostPieces: 2 };

// KEYS: the session, the staged lists' deadlines, then every index. ARGV: a plan as JSON, then fields and values to set.
const OPENING = `
local plan = cjson.decode(ARGV[1])
if (redis.call('HGET', KEYS[1], 'revision') or '0') ~= plan.revision then return ${OUTCOME.changedMeanwhile} end
local function dropPieces(sha256)
  local pieces = redis.call('HGET', KEYS[1], '${PIECES}' .. sha256)
  if pieces then redis.call('UNLINK', string.match(pieces, ' (.*)')) end
end`;

const COMMIT = `${OPENING}
for _, list in ipairs(plan.staged) do
  if redis.call('LLEN', list.key) ~= list.count then return ${OUTCOME.lostPieces} end
end
for i = 2, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
for _, list in ipairs(plan.staged) do
  -- A copy that is there already may be being read.
  if redis.call('HEXISTS', KEYS[1], list.sha256) + redis.call('HEXISTS', KEYS[1], '${PIECES}' .. list.sha256) == 0 then
    redis.call('HSET', KEYS[1], '${PIECES}' .. list.sha256, list.count .. ' ' .. list.key)
    redis.call('ZREM', KEYS[2], list.key)
  end
end
for _, sha256 in ipairs(plan.dropped) do
  dropPieces(sha256)
  redis.call('HDEL', KEYS[1], sha256, '${PIECES}' .. sha256)
end
for i, isListed in ipairs(plan.listed) do
  if isListed then redis.call('ZADD', KEYS[2 + i], 0, plan.sortKey) else redis.call('ZREM', KEYS[2 + i], plan.sortKey) end
end
return ${OUTCOME.done}`;

// Even at maxmemory, a session has to be able to fail or be cancelled.
const COMMIT_WITHOUT_BLOBS = `#!lua flags=allow-oom${COMMIT}`;

const REMOVE = `${OPENING}
for _, sha256 in ipairs(plan.dropped) do dropPieces(sha256) end
redis.call('UNLINK', KEYS[1])
for i = 3, #KEYS do redis.call('ZREM', KEYS[i], plan.sortKey) end
return ${OUTCOME.done}`;

async function run(redis: Redis, script: string, id: string, plan: object, fields: RedisValue[]): Promise<boolean> {
  const keys = [sessionKey(id), STAGED_KEY, ...INDEXES.map(indexKey)];
  const outcome = await redis.call('EVAL', [script, keys.length, ...keys, JSON.stringify(plan), ...fields]);
  if (outcome === OUTCOME.lostPieces) throw unavailable(LOST_PIECES);
  return outcome === OUTCOME.done;
}

/** `marks` are further fields and their values. */
export function writeCommit(redis: Redis, commit: Commit, marks: RedisValue[]): Promise<boolean> {
  const { previous, record, blobs } = commit;
  const listedIn = indexesOf(record);
  const plan = {
    revision: String(previous?.revision ?? 0),
    sortKey: sortKeyOf(record),
    listed: INDEXES.map((index) => listedIn.includes(index)),
    dropped: droppedBlobs(commit),
    staged: blobs.flatMap(({ sha256, gzip, stagedAs }) =>
      stagedAs ? { sha256, key: piecesKey(stagedAs), count: pieceCountOf(gzip) } : [],
    ),
  };
  const fields = [
    ...blobs.flatMap(({ sha256, gzip, stagedAs }) => (stagedAs ? [] : [sha256, asBuffer(gzip)])),
    ...['record', JSON.stringify(record), 'revision', record.revision, ...marks],
  ];
  return run(redis, blobs.length > 0 ? COMMIT : COMMIT_WITHOUT_BLOBS, record.id, plan, fields);
}

export function removeSession(redis: Redis, record: SessionRecord): Promise<boolean> {
  const plan = { revision: String(record.revision), sortKey: sortKeyOf(record), dropped: [...blobsOf(record)] };
  return run(redis, REMOVE, record.id, plan, []);
}
