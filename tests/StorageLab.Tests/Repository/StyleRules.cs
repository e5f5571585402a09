using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace StorageLab.Tests.Repository;

/// <summary>The rules of CONTRIBUTING.md that neither the formatter nor an analyzer checks.</summary>
internal static class StyleRules
{
    public const string PackedTuple = "Assign one variable a statement; a tuple is for a swap or a call's result.";
    public const string SeveralVariables = "Declare one variable a statement.";
    public const string NestedConditional = "Use if or switch in place of a conditional within a conditional.";
    public const string HiddenSideEffect = "Give an assignment or an increment a statement of its own.";
    public const string PackedLoop = "A for loop has one counter; other work belongs in its body.";
    public const string VarPattern = "Declare a local variable in place of 'is var'.";
    public const string OptionalElement = "Use if in place of a conditional with an empty collection.";
    public const string ConditionalThrow = "Throw from an if statement, not from a conditional.";

    /// <summary>Lists the faults of a C# file. Lines count from one.</summary>
    public static IEnumerable<(int Line, string Rule)> Check(string source)
    {
        var root = CSharpSyntaxTree.ParseText(source).GetRoot();
        foreach (var node in root.DescendantNodes())
        {
            if (BrokenRule(node) is { } rule)
            {
                yield return (node.GetLocation().GetLineSpan().StartLinePosition.Line + 1, rule);
            }
        }
    }

    private static string? BrokenRule(SyntaxNode node) =>
        node switch
        {
            AssignmentExpressionSyntax assignment when IsPackedTuple(assignment) => PackedTuple,
            VariableDeclarationSyntax { Variables.Count: > 1 } => SeveralVariables,
            ConditionalExpressionSyntax conditional when IsNested(conditional) => NestedConditional,
            ConditionalExpressionSyntax conditional when AddsOptionalElement(conditional) => OptionalElement,
            ThrowExpressionSyntax { Parent: ConditionalExpressionSyntax } => ConditionalThrow,
            ExpressionSyntax expression when ChangesVariable(expression) && !StandsAlone(expression) =>
                HiddenSideEffect,
            ForStatementSyntax loop when loop.Initializers.Count > 1 || loop.Incrementors.Count > 1 => PackedLoop,
            IsPatternExpressionSyntax { Pattern: VarPatternSyntax } => VarPattern,
            _ => null,
        };

    private static bool IsPackedTuple(AssignmentExpressionSyntax assignment)
    {
        if (assignment.Left is not (TupleExpressionSyntax or DeclarationExpressionSyntax))
        {
            return false;
        }

        // A conditional between two tuples packs as much as one tuple does.
        var value = assignment.Right is ConditionalExpressionSyntax choice ? choice.WhenTrue : assignment.Right;
        return value is TupleExpressionSyntax tuple && !IsSwap(assignment.Left, tuple);
    }

    private static bool IsSwap(ExpressionSyntax target, TupleExpressionSyntax value) =>
        target is TupleExpressionSyntax { Arguments: [var first, var second] }
        && value.Arguments.Count == 2
        && SyntaxFactory.AreEquivalent(first, value.Arguments[1])
        && SyntaxFactory.AreEquivalent(second, value.Arguments[0]);

    private static bool IsNested(ConditionalExpressionSyntax conditional) =>
        conditional.Ancestors().OfType<ConditionalExpressionSyntax>().Any();

    private static bool AddsOptionalElement(ConditionalExpressionSyntax conditional) =>
        conditional.Parent is ArgumentSyntax or SpreadElementSyntax
        && (IsEmpty(conditional.WhenTrue) || IsEmpty(conditional.WhenFalse));

    private static bool IsEmpty(ExpressionSyntax expression) =>
        expression is CollectionExpressionSyntax { Elements.Count: 0 }
        || expression.ToString().StartsWith("Array.Empty<", StringComparison.Ordinal);

    private static bool ChangesVariable(ExpressionSyntax expression) =>
        expression is AssignmentExpressionSyntax
        || expression.Kind()
            is SyntaxKind.PreIncrementExpression
                or SyntaxKind.PreDecrementExpression
                or SyntaxKind.PostIncrementExpression
                or SyntaxKind.PostDecrementExpression;

    private static bool StandsAlone(ExpressionSyntax expression) =>
        expression.Parent switch
        {
            ExpressionStatementSyntax or InitializerExpressionSyntax => true,
            ArrowExpressionClauseSyntax or LambdaExpressionSyntax => true,
            ConditionalAccessExpressionSyntax access => StandsAlone(access),
            ForStatementSyntax loop => expression != loop.Condition,
            _ => false,
        };
}
