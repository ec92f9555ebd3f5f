/* Checks that the lifted worm's scalar step leaves the model's weights stationary.
 *
 *     balance LINES KEY=VALUE...
 *
 * A state of the lifted chain is a configuration and the move that led to it, and its stationary
 * probability is that move's flow. Every state of up to LINES lines is stepped with all random
 * numbers, which gives its row of the transition matrix. All states that precede a move out of such
 * a configuration are then known, so the cut leaves no error: what they send into the move must be
 * its flow, and what they measure must be the configuration's weight. */
#include <search.h>

#include <gsl/gsl_errno.h>

#include "pipeline/spec/keys.h"
#include "tests/unit/helpers/balance-step.h"

/* Twice the rounding of the step's coarsest choice, that of a line to erase, which has 28 bits. */
static const double TOLERANCE = 0x1p-27;

/* Each kind of move, of each colour, must be checked at least this often. */
enum { FEWEST_CHECKS = 10 };

typedef struct {
    Config config; /* the key by which a node is looked up */
    double weight;
    double visits, measured; /* the flow into the node, and that flow times the measured weight */
} Node;

typedef struct Move {
    /* The key by which a move is looked up. The head's `laid` and `erased` tell apart the two ways
     * round a real line from a site to itself. */
    Node *from, *to;
    uint32_t laid, erased;

    double flow, inflow; /* what the move must carry, and what the step sends into it */
    State state;         /* the walk after the move, as it was first found */
    struct Move *next;
} Move;

typedef struct {
    Walk *walk;
    double moments[MOST_LINES + 1];
    void *nodes, *moves; /* trees for tsearch() */
    Move *last;          /* the end of the list of moves, which is in the order of finding */
} Graph;

static int compare_nodes(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(Config));
}

static int compare_moves(const void *a, const void *b)
{
    return memcmp(a, b, offsetof(Move, flow));
}

/* Returns the item of the tree that equals `wanted`, after adding a copy if there is none. */
static void *intern(void **tree, const void *wanted, size_t size, comparison_fn_t compare)
{
    void **found = tsearch(wanted, tree, compare);
    CHECK(found != NULL);
    if (*found == wanted) {
        CHECK((*found = malloc(size)) != NULL);
        memcpy(*found, wanted, size);
    }
    return *found;
}

static Node *node_of(Graph *graph, State *state)
{
    const Node wanted = {.config = config_of(graph->walk, state)};
    Node *node = intern(&graph->nodes, &wanted, sizeof wanted, compare_nodes);
    if (node->weight == 0)
        node->weight =
            config_weight(&graph->walk->chain->plan->model, graph->moments, &node->config);
    return node;
}

static bool grows(const Move *move)
{
    return move->to->config.size > move->from->config.size;
}

/* Passes the part `share` of a move's flow on to the move that ends in `state`. */
static void pass_on(Graph *graph, const Move *move, State *state, double share)
{
    Node *to = node_of(graph, state);
    const Move wanted = {move->to, to, graph->walk->head.laid, graph->walk->head.erased,
                         .state = *state};
    Move *next = intern(&graph->moves, &wanted, sizeof wanted, compare_moves);
    if (next->flow == 0) {
        const Node *small = grows(next) ? next->from : to, *large = grows(next) ? to : next->from;
        next->flow =
            small->weight * move_rate(graph->walk->chain->plan, &small->config, &large->config);
        CHECK(next->flow > 0);
        check_and_sort(graph->walk, &next->state);
        graph->last = graph->last->next = next;
    }
    next->inflow += share * move->flow;
    move->to->visits += share * move->flow;
    move->to->measured += share * move->flow * state->measured;
}

/* Cuts the throws from `low` to `high` into boxes of one outcome each. The box at `low` grows along
 * one die after another, by bisection, and what is left over is cut in the same way. */
static void try_throws(Graph *graph, Move *move, Throw low, Throw high)
{
    State outcome = step_from(graph->walk, &move->state, low);
    Throw corner = low, middle = low;
    double share = !low.must_shrink;
    for (int i = 0; i < DICE; i++) {
        uint64_t inside = low.die[i], outside = (uint64_t)high.die[i] + 1;
        for (corner.die[i] = high.die[i]; outside - inside > 1;
             corner.die[i] = (inside + outside) / 2) {
            const State other = step_from(graph->walk, &move->state, corner);
            *(states_agree(&other, &outcome) ? &inside : &outside) = corner.die[i];
        }
        share *= (double)(outside - low.die[i]) * 0x1p-32;
    }
    for (int i = 0; i < DICE; i++)
        middle.die[i] += (corner.die[i] - low.die[i]) / 2;
    const State within = step_from(graph->walk, &move->state, middle);
    CHECK(states_agree(&within, &outcome)); /* or else the step is not monotonic in each die */
    pass_on(graph, move, &outcome, share);
    for (int i = 0; i < DICE; i++)
        if (corner.die[i] < high.die[i]) {
            Throw rest = low;
            rest.die[i] = corner.die[i] + 1;
            try_throws(graph, move, rest, high);
            high.die[i] = corner.die[i];
        }
}

/* Steps every state of up to `lines` lines. A worm that is sure to go on growing would never come
 * back from beyond the cut, so states are also made to shrink, which finds moves but adds no flow.
 */
static void explore(Graph *graph, Move *first, int lines)
{
    const Ghost *ghost = &graph->walk->ghost;
    Throw low = {0}, high = {0};
    memset(high.die, 0xff, sizeof high.die);
    for (Move *move = graph->last = first; move != NULL; move = move->next) {
        low.must_shrink = false;
        if (move->to->config.size <= lines)
            try_throws(graph, move, low, high);
        copy_state(graph->walk, &move->state, true);
        low.must_shrink = true;
        if (grows(move) && (move->to->config.head != GHOST || ghost->pairs + ghost->real.count > 0))
            try_throws(graph, move, low, high);
    }
}

/* Prints the largest residuals, that of a move as a part of all flow through its configuration, and
 * returns whether they are within the rounding. */
static bool is_balanced(const Model *model, const Move *moves, int lines)
{
    int checks[COLOURS][KINDS][2] = {0}, count = 0, fewest = INT32_MAX;
    double of_flows = 0, of_weights = 0;
    for (const Move *move = moves; move != NULL; move = move->next) {
        const Node *from = move->from, *to = move->to;
        if (from->config.size > lines)
            continue;
        const Line line = grows(move) ? added_line(&from->config, &to->config)
                                      : added_line(&to->config, &from->config);
        checks[line.colour][line.kind][grows(move)]++;
        count++;
        CHECK(from->visits > 0 && isfinite(from->visits + from->measured));
        of_flows = fmax(of_flows, fabs(move->inflow - move->flow) / from->visits);
        of_weights = fmax(of_weights, fabs(from->measured / from->weight - 1));
    }
    for (int colour = 0; colour < (int)model_colours(model); colour++)
        for (int kind = 0; kind < KINDS; kind++)
            for (int way = 0; way < 2 && line_weight(model, (Line){colour, kind}) > 0; way++)
                fewest = (int)fmin(fewest, checks[colour][kind][way]);
    printf("%d moves, %d of the rarest kind; residuals: flow %.1e, weight %.1e\n", count, fewest,
           of_flows, of_weights);
    return fewest >= FEWEST_CHECKS && of_flows <= TOLERANCE && of_weights <= TOLERANCE;
}

static Plan read_plan(char **words)
{
    Plan plan = plan_default();
    plan.field = plan.pull = plan.dense = 0;
    Refusal refusal;
    for (char *value; (value = *words) != NULL; words++) {
        const Key *key = key_find(strsep(&value, "="));
        CHECK(key != NULL && value != NULL && key_set(key, value, &plan, &refusal));
    }
    CHECK(plan_complete(&plan, &refusal));
    CHECK(model_volume(&plan.model) <= SITES && model_colours(&plan.model) <= COLOURS);
    return plan;
}

int main(int count, char **words)
{
    gsl_set_error_handler_off();
    CHECK(count > 1);
    const int lines = (int)strtol(words[1], NULL, 10);
    CHECK(lines > 0 && lines + 2 <= MOST_LINES);
    const Plan plan = read_plan(words + 2);
    Chain chain;
    ChainTuning tuning = {0};
    Team *team = empty_team(&plan, &chain, &tuning);
    Graph graph = {.walk = team->walks};
    find_moments(&plan.model, graph.moments);

    /* The search starts from the empty lattice, by a move that carries no flow. */
    Move start = {0};
    copy_state(graph.walk, &start.state, false);
    start.from = start.to = node_of(&graph, &start.state);
    explore(&graph, &start, lines);
    CHECK(chain.fault == NO_FAULT);
    CHECK(is_balanced(&plan.model, start.next, lines));

    tdestroy(graph.nodes, free);
    tdestroy(graph.moves, free);
    lifted_sampler.destroy(team);
    flatten_free(&tuning.flatten);
    chain_free(&chain);
    return 0;
}
