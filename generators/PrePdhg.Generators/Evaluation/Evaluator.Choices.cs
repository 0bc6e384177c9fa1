using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using PrePdhg.Generators.Evaluation.Values;

namespace PrePdhg.Generators.Evaluation;

// Conditions: a known one is followed, and one that is decided at run time goes the way the current choices say.
internal sealed partial class Evaluator
{
    private readonly Dictionary<(object Identity, object Question, int Count), int> picked = [];

    /// <summary>What the <c>?.</c> that is being read applies to.</summary>
    private Value? accessed;

    /// <summary>Which of that many ways the run time goes. The same question about the same value always gets the same answer.</summary>
    public int Pick(Value? value, object question, int count)
    {
        if (count == 1) return 0;

        (object, object, int) key = (value is HiddenValue hidden ? hidden.Identity : new object(), question, count);
        if (picked.TryGetValue(key, out int known)) return known;
        return isSpeculating ? throw new UndecidedException() : picked[key] = choices.Pick(count);
    }

    /// <summary>Whether a condition holds on this path. With none, it is a choice of its own.</summary>
    public bool Holds(Value? condition) => condition switch
    {
        KnownValue { Constant: bool known } => known,
        HiddenValue { Identity: ValueTuple<UnaryOperatorKind, object>(UnaryOperatorKind.Not, var opposite) } hidden =>
            !Holds(hidden with { Identity = opposite }),
        _ => Pick(condition, "truth", 2) == 0,
    };

    private Value Choose(IConditionalOperation choice)
    {
        Value condition = Evaluate(choice.Condition);
        if (condition is not KnownValue && !IsChosen(choice.Type)) return Skip(choice);
        return Evaluate(Holds(condition) ? choice.WhenTrue : choice.WhenFalse!);
    }

    private Value Choose(IConditionalAccessOperation access)
    {
        Value target = Evaluate(access.Operation);
        if (target is KnownValue { Constant: null }) return target;
        if (target is HiddenValue && !(types.Reach.Holders && IsChosen(access.Type))) return Skip(access);
        if (target is HiddenValue && IsNull(target)) return KnownValue.Null;

        Value? outer = accessed;
        accessed = target;
        Value result = Evaluate(access.WhenNotNull);
        accessed = outer;
        return result;
    }

    private bool IsNull(Value hidden) => Pick(hidden, "null", 2) == 0;

    // A hidden value stands for whatever replaces it too: any method, or either kind of Values.
    private Value Coalesce(Value given, IOperation otherwise)
    {
        if (given is KnownValue { Constant: null }) return Evaluate(otherwise);
        if (given is not HiddenValue hidden) return given;

        Skip(otherwise);
        return hidden.Another();
    }

    private Value Choose(ISwitchExpressionOperation choice)
    {
        Value value = Evaluate(choice.Value);
        var open = new List<ISwitchExpressionArmOperation>();
        foreach (ISwitchExpressionArmOperation arm in choice.Arms)
        {
            bool? matches = Match(arm.Pattern, arm.Guard, value, isReached: open.Count == 0);
            if (matches != false) open.Add(arm);
            if (matches == true) break;
        }

        if (open.Count == 0 || (open.Count > 1 && !IsChosen(choice.Type))) return Skip(choice);
        bool isPlain = choice.Arms.All(arm => arm.Guard is null && IsPlain(arm.Pattern));
        return Evaluate(open[Pick(isPlain ? value : null, choice, open.Count)].Value);
    }

    /// <summary>The section that runs, if any does.</summary>
    private ISwitchCaseOperation? Choose(ISwitchOperation choice)
    {
        Value value = Evaluate(choice.Value);
        bool isPlain = choice.Cases.SelectMany(section => section.Clauses).OfType<IPatternCaseClauseOperation>()
            .All(clause => clause.Guard is null && IsPlain(clause.Pattern));
        var open = new List<ISwitchCaseOperation?>();
        ISwitchCaseOperation? PickOpen() => open[Pick(isPlain ? value : null, choice, open.Count)];

        foreach (ISwitchCaseOperation section in choice.Cases)
        {
            foreach (ICaseClauseOperation clause in section.Clauses)
            {
                bool? matches = clause switch
                {
                    ISingleValueCaseClauseOperation single => Constants.AreEqual(Evaluate(single.Value), value),
                    IPatternCaseClauseOperation test => Match(test.Pattern, test.Guard, value, isReached: open.Count == 0),
                    _ => false,
                };
                if (matches != false && !open.Contains(section)) open.Add(section);
                if (matches == true) return PickOpen();
            }
        }

        ISwitchCaseOperation? otherwise =
            choice.Cases.FirstOrDefault(section => section.Clauses.Any(clause => clause.CaseKind == CaseKind.Default));
        if (!open.Contains(otherwise)) open.Add(otherwise);
        return PickOpen();
    }

    // A guard that may not run must not have its effects taken for granted.
    private bool? Match(IPatternOperation pattern, IOperation? guard, Value value, bool isReached)
    {
        bool? matches = Match(pattern, value);
        if (matches == false || guard is null) return matches;

        bool isHarmless = sources.EffectsOf(guard) is { Targets.Count: 0, RunsCode: false };
        Value verdict = isHarmless || (isReached && matches == true) ? Evaluate(guard) : Skip(guard);
        return matches & TruthOf(verdict);
    }
}
